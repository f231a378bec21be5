#include "remesh/carrying.hpp"

#include "operators/mls.hpp"
#include "quality/validate.hpp"

namespace conformesh {

SurfaceShape shape_of(Device& device, const Surface& surface, bool normals, bool curvatures) {
  SurfaceShape shape;
  if (!normals && !curvatures) return shape;
  const DeviceMesh mesh(device, surface.mesh);
  const MlsShape fitted = mls_shape(device, mesh, first_half_edges(device, mesh));
  if (normals) shape.normals = download(device, fitted.normals);
  if (curvatures) shape.curvatures = download(device, fitted.mean_curvature);
  for (double& curvature : shape.curvatures) curvature /= surface.placement.unit;
  return shape;
}

Patch carry_back(Job& job, Tiling tiling, const InverseMap& inverse, const Surface& surface,
                 const SurfaceShape& shape) {
  Device& device = job.device();
  const std::int64_t count = std::ssize(tiling.places);
  Array<Vec3> points(device, count);
  Array<RowBlend> blends(device, count);
  Array<Index> rows(device, count);
  Array<Vec3> normals(device, shape.normals.empty() ? 0 : count);
  Array<double> curvatures(device, shape.curvatures.empty() ? 0 : count);
  launch(device, count,
         kernels::CarryToSurface{inverse.locate(tiling.places), inverse.corners(),
                                 Mirror(device, surface.mesh.points), Mirror(device, surface.rows),
                                 Mirror(device, shape.normals), Mirror(device, shape.curvatures),
                                 points, blends, rows, normals, curvatures});
  job.poll();

  Surface carried{.mesh = {download(device, points), tiling.triangles()},
                  .rows = download(device, rows),
                  .genus = surface.genus};
  link_twins(device, carried.mesh);
  // A hole that falls between the vertices closes, and neighbouring holes may merge.
  if (surface.boundary_loops > 0) {
    carried.boundary_loops = static_cast<int>(boundary_loops(carried.mesh).size());
  }
  validate(device, carried, tiling.places);
  return {inverse.space(),          std::move(tiling),         std::move(carried),
          download(device, blends), download(device, normals), download(device, curvatures)};
}

void measure_patch(Device& device, const Patch& patch, QualityMeter& meter) {
  const Mesh& mesh = patch.surface.mesh;
  const std::vector<Vec3>& places = patch.tiling.places;
  const std::vector<float> no_radii(mesh.points.size(), HUGE_VALF);  // No edge counts as long.
  if (patch.space.kind != MapSpace::torus) {
    meter.add(device, mesh, no_radii, {places, false, patch.space.kind == MapSpace::sphere});
    return;
  }
  std::vector<Vec3> lifted(mesh.corners.size());
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    lifted[h] = patch.space.near(places[mesh.tail(h)], places[mesh.tail(h - h % 3)]);
  }
  meter.add(device, mesh, no_radii, {lifted, true, false});
}

}  // namespace conformesh

#include "maps/handles/atlas.hpp"

#include "kernels/handles/atlas.hpp"
#include "meshing/flips.hpp"
#include "operators/laplacian.hpp"

namespace conformesh {

GraphAtlas on_laplacian(Device& device, const Mesh& mesh, const Atlas& atlas, CsrSpans laplacian) {
  GraphAtlas graph{laplacian, filled(device, laplacian.columns.size, Motion{})};
  launch(device, mesh.half_edge_count(),
         kernels::PlaceSteps{DeviceMesh(device, mesh), Mirror(device, atlas.steps), laplacian,
                             graph.steps});
  return graph;
}

void shift_vertices(Device& device, const Mesh& mesh, Atlas& atlas, Span<const Motion> shifts) {
  const Mirror steps(device, atlas.steps);
  launch(device, mesh.half_edge_count(),
         kernels::ShiftSteps{atlas.geometry, DeviceMesh(device, mesh), shifts, steps});
  steps.write_back();
}

double dirichlet_energy(Device& device, const Mesh& mesh, const Atlas& atlas) {
  const Array<double> weights = half_cotangents(device, DeviceMesh(device, mesh));
  const Mirror steps(device, atlas.steps);
  return reduce(device, weights.size(), kernels::AtlasEnergy{{atlas.geometry, steps}, weights})
      .value[0];
}

void flip_to_delaunay(Job& job, Mesh& mesh, Atlas& atlas) {
  const Stage stage(job, "triangulate");
  Device& device = job.device();
  std::vector<Motion>& steps = atlas.steps;
  std::vector<Index> suspects =
      suspect_edges(device, mesh.half_edge_count(),
                    kernels::FlagAtlasFlips{Mirror<const Index>(device, mesh.twins),
                                            Mirror<const Motion>(device, steps),
                                            atlas.resolution,
                                            {}});
  const auto improves = [&](Index h) {
    return kernels::flip_improves({steps.data(), std::ssize(steps)}, h, mesh.twins[h],
                                  atlas.resolution);
  };
  const auto carry_steps = [&](Index h) {
    const Index g = mesh.twins[h];
    const Motion diagonal = atlas.geometry.compose(steps[previous_edge(h)], steps[next_edge(g)]);
    steps[h] = std::exchange(steps[previous_edge(g)], inverse(diagonal));
    steps[g] = std::exchange(steps[previous_edge(h)], diagonal);
  };
  flip_edges(job, mesh, std::move(suspects), improves, carry_steps);
}

std::vector<Vec2> lift_corners(Device& device, const Mesh& mesh, const Atlas& atlas,
                               const std::vector<Motion>& frames) {
  std::vector<Vec2> corner_image(mesh.corners.size());
  const Mirror lifted(device, corner_image);
  const Mirror steps(device, atlas.steps);
  launch(
      device, mesh.face_count(),
      kernels::LiftCorners{
          {atlas.geometry, steps}, Mirror(device, mesh.corners), Mirror(device, frames), lifted});
  lifted.write_back();
  return corner_image;
}

}  // namespace conformesh

#include "meshing/split.hpp"

#include "cloud/point_tree.hpp"
#include "meshing/editing.hpp"

namespace conformesh {
namespace {

void deal_faces(const Mesh& mesh, const Components& components, std::vector<Surface>& surfaces) {
  std::vector<Index> new_vertex(mesh.vertex_count());
  std::vector<Index> counts(surfaces.size());
  for (Index v = 0; v < mesh.vertex_count(); ++v) {
    if (components.of_vertex[v] != kNone) new_vertex[v] = counts[components.of_vertex[v]]++;
  }
  for (std::size_t c = 0; c < surfaces.size(); ++c) {
    surfaces[c].mesh.corners.reserve(3 * std::size_t{1} * components.list[c].faces);
    surfaces[c].mesh.twins.reserve(3 * std::size_t{1} * components.list[c].faces);
  }
  std::vector<Index> new_first(mesh.face_count());
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    Mesh& part = surfaces[components.of_vertex[mesh.tail(h)]].mesh;
    new_first[h / 3] = add_face(part, new_vertex[mesh.tail(h)], new_vertex[mesh.head(h)],
                                new_vertex[mesh.apex(h)]);
    for (int k = 0; k < 3; ++k) {
      const Index twin = mesh.twins[h + k];
      if (twin != kNone && twin < h)
        part.link(new_first[h / 3] + k, new_first[twin / 3] + twin % 3);
    }
  }
}

/// An open surface is seen from the centre of its rim, lowered a little, so that up decides where
/// the shape does not.
bool faces_inward(Device& device, const Mesh& mesh) {
  const DeviceMesh spans(device, mesh);
  const Box box = bounding_box(device, spans.spans().points);
  Vec3 apex = 0.5 * (box.low + box.high);
  if (const std::vector<Index> rim = boundary_half_edges(mesh); !rim.empty()) {
    apex = {0, 0, 0};
    for (const Index h : rim) apex += mesh.points[mesh.tail(h)] / static_cast<double>(rim.size());
    apex += -box.longest_side() * Vec3{1e-4, 1e-3, 0.05};
  }
  return reduce(device, mesh.face_count(), kernels::SumConeVolume{spans, apex}).value[0] < 0;
}

}  // namespace

std::vector<Surface> split_into_surfaces(Device& device, Mesh mesh, const Components& components,
                                         std::vector<Index> rows, const Placement& placement) {
  std::vector<Surface> surfaces(components.list.size());
  if (components.list[0].vertices == mesh.vertex_count()) {
    surfaces[0].mesh.corners = std::move(mesh.corners);
    surfaces[0].mesh.twins = std::move(mesh.twins);
  } else {
    deal_faces(mesh, components, surfaces);
  }
  auto points = split_by_component(std::move(mesh.points), components);
  auto part_rows = split_by_component(std::move(rows), components);
  for (std::size_t c = 0; c < surfaces.size(); ++c) {
    Surface& surface = surfaces[c];
    surface.mesh.points = std::move(points[c]);
    surface.rows = std::move(part_rows[c]);
    surface.placement = placement;
    surface.genus = components.list[c].genus();
    surface.boundary_loops = components.list[c].boundary_loops;
    if (faces_inward(device, surface.mesh)) reverse_faces(device, surface.mesh);
  }
  return surfaces;
}

}  // namespace conformesh

#include "quality/validate.hpp"

#include <fmt/core.h>

#include "conformesh/error.hpp"
#include "kernels/quality/validate.hpp"

namespace conformesh {

void validate(Device& device, const Surface& surface, const std::vector<Vec3>& image) {
  const auto require = [](bool holds, const char* fault) {
    if (holds) return;
    throw ComputeError(
        fmt::format("the result failed validation: {}; try another --method", fault));
  };
  const Mesh& mesh = surface.mesh;
  require(mesh.twins.size() == mesh.corners.size() && image.size() == mesh.points.size(),
          "its arrays differ in length");
  const DeviceMesh spans(device, mesh);
  const Sum<2> edges = reduce(device, mesh.half_edge_count(), kernels::CheckHalfEdges{spans});
  const auto [malformed, on_boundary] = edges.value;
  require(malformed == 0, "its faces are not wound alike");

  const Sum<3> fans =
      reduce(device, mesh.vertex_count(),
             kernels::CheckFans{spans, first_half_edges(device, spans), Mirror(device, image)});
  const auto [met, bad_vertices, non_finite] = fans.value;
  require(met == mesh.half_edge_count() && bad_vertices == 0, "it is not a manifold");
  require(non_finite == 0, "the map is not finite");
  const double euler = mesh.vertex_count() - (mesh.face_count() + on_boundary) / 2;
  require(euler == 2 - 2 * surface.genus - surface.boundary_loops &&
              (on_boundary == 0) == (surface.boundary_loops == 0),
          "its topology is not the scan's");
}

}  // namespace conformesh

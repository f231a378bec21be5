#include "meshing/spatial_flips.hpp"

#include "kernels/mesh/spatial_delaunay.hpp"
#include "meshing/flips.hpp"

namespace conformesh {

bool violates_delaunay_in_space(const Mesh& mesh, Index h) {
  return opposite_angles_exceed_pi(mesh.points[mesh.tail(h)], mesh.points[mesh.head(h)],
                                   mesh.points[mesh.apex(h)],
                                   mesh.points[mesh.apex(mesh.twins[h])]);
}

void flip_to_delaunay_in_space(Job& job, Mesh& mesh) {
  Device& device = job.device();
  std::vector<Index> suspects =
      suspect_edges(device, mesh.half_edge_count(),
                    kernels::FlagNonDelaunayInSpace{DeviceMesh(device, mesh), {}});
  flip_edges(job, mesh, std::move(suspects),
             [&](Index h) { return violates_delaunay_in_space(mesh, h); });
}

}  // namespace conformesh

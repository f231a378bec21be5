// The Delaunay condition of a mesh in space.
#pragma once

#include "kernels/core/half_edge.hpp"

namespace conformesh {

/// Whether the angles at c and d, opposite the edge ab, sum to more than pi by a margin that leaves
/// co-circular points alone. Flipping such an edge lowers the area (Dyer et al. 2007).
CONFORMESH_HD inline bool opposite_angles_exceed_pi(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  const double cos_c = dot(a - c, b - c);
  const double cos_d = dot(a - d, b - d);
  if (cos_c >= 0 && cos_d >= 0) return false;
  const double sin_c = norm(cross(a - c, b - c));
  const double sin_d = norm(cross(a - d, b - d));
  return sin_c * cos_d + cos_c * sin_d < 1e-10 * (cos_c * cos_d - sin_c * sin_d) ||
         (cos_c < 0 && cos_d < 0);
}

namespace kernels {

struct FlagNonDelaunayInSpace {
  MeshSpans mesh;
  Span<std::uint8_t> suspect;

  CONFORMESH_HD void operator()(Index h) const {
    const Index g = mesh.twins[h];
    suspect[h] =
        g > h && opposite_angles_exceed_pi(mesh.points[mesh.tail(h)], mesh.points[mesh.head(h)],
                                           mesh.points[mesh.apex(h)], mesh.points[mesh.apex(g)]);
  }
};
CONFORMESH_KERNEL(FlagNonDelaunayInSpace);

}  // namespace kernels
}  // namespace conformesh

// The Delaunay condition of a mesh in space.
#pragma once

#include "kernels/core/half_edge.hpp"

namespace conformesh {

/// Whether the angles at c and d, opposite the edge ab, sum to more than pi by a margin that leaves
/// co-circular points alone. Flipping such an edge lowers the area (Dyer et al. 2007).
CONFORMESH_HD inline bool opposite_angles_exceed_pi(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  // The sum of the cosines is negative. Signed squares keep that sign and need no root.
  const double dot_c = dot(a - c, b - c);
  const double dot_d = dot(a - d, b - d);
  const double sides_c = norm2(a - c) * norm2(b - c);
  const double sides_d = norm2(a - d) * norm2(b - d);
  const double at_c = dot_c * std::abs(dot_c) * sides_d;
  const double at_d = dot_d * std::abs(dot_d) * sides_c;
  return at_c + at_d < -1e-12 * std::abs(at_c - at_d) - 1e-20 * sides_c * sides_d;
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

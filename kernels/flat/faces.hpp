// Checks and sums over the faces of a flat map.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/core/reduction.hpp"

namespace conformesh {

/// Whether a face is clockwise, or so thin that rounding its corners again could make it so.
CONFORMESH_HD inline bool is_folded_or_flat(Vec2 a, Vec2 b, Vec2 c) {
  const double longest2 = greater(norm2(b - a), greater(norm2(c - b), norm2(a - c)));
  const double twice_area = cross(b - a, c - a);
  return !(twice_area > 1e-9 * longest2 &&
           square(twice_area) > square(1e-14) * norm2(a) * longest2);
}

namespace kernels {

struct FlagFoldedOrFlat {
  Span<const Index> corners;
  Span<const Vec2> image;
  Span<std::uint8_t> suspect;

  CONFORMESH_HD void operator()(Index f) const {
    suspect[f] = is_folded_or_flat(image[corners[3 * f]], image[corners[3 * f + 1]],
                                   image[corners[3 * f + 2]]);
  }
};
CONFORMESH_KERNEL(FlagFoldedOrFlat);

/// The Chi energy, twice the area in space, and twice the area in the map. A corner adds its
/// cotangent times the squared stretch of its two sides (Choi, Liu and Lui 2022, equation 24).
struct SumChiEnergy {
  MeshSpans mesh;
  Span<const Vec2> image;

  CONFORMESH_HD Sum<3> operator()(Index f) const {
    Vec3 side[3];
    Vec2 mapped[3];
    for (int k = 0; k < 3; ++k) {
      const Index h = 3 * f + k;
      side[k] = mesh.points[mesh.head(h)] - mesh.points[mesh.tail(h)];
      mapped[k] = image[mesh.head(h)] - image[mesh.tail(h)];
    }
    const double twice_area = norm(cross(side[0], side[1]));
    if (!(twice_area > 1e-9 * (norm2(side[0]) + norm2(side[1])))) return {};
    // The cotangents at the two ends of a side sum to its squared length over twice the area.
    const double energy = (norm2(mapped[0]) + norm2(mapped[1]) + norm2(mapped[2])) / twice_area;
    return {{energy, twice_area, std::fabs(cross(mapped[0], mapped[1]))}};
  }
};
CONFORMESH_KERNEL(SumChiEnergy);

}  // namespace kernels
}  // namespace conformesh

// Rigid motions of the Euclidean plane and of the Poincaré disk, in one form.
#pragma once

#include "kernels/core/half_edge.hpp"

namespace conformesh {

/// z -> (a z + b) / (k conj(b) z + conj(a)) with |a|^2 - k |b|^2 = 1, where k is 0 in the plane and
/// 1 in the disk. (a, b) and (-a, -b) are the same motion. In the disk, |b| = sinh(d / 2) for the
/// distance d that the origin moves, so a short motion keeps its relative precision.
struct Motion {
  Vec2 a{1, 0};
  Vec2 b{0, 0};
};

CONFORMESH_HD inline Motion inverse(Motion m) { return {conjugate(m.a), -m.b}; }

/// The image of the origin.
CONFORMESH_HD inline Vec2 position(Motion m) { return complex_quotient(m.b, conjugate(m.a)); }

struct Geometry {
  double k;

  /// First `inner`, then `outer`.
  CONFORMESH_HD Motion compose(Motion outer, Motion inner) const {
    return {complex_product(outer.a, inner.a) + k * complex_product(outer.b, conjugate(inner.b)),
            complex_product(outer.a, inner.b) + complex_product(outer.b, conjugate(inner.a))};
  }

  /// A step between two frames after each has been shifted.
  CONFORMESH_HD Motion shifted(Motion tail_shift, Motion step, Motion head_shift) const {
    return compose(inverse(tail_shift), compose(step, head_shift));
  }

  /// The translation that takes the origin to z.
  CONFORMESH_HD Motion translation_to(Vec2 z) const {
    const double scale = 1 / std::sqrt(1 - k * norm2(z));
    return {{scale, 0}, scale * z};
  }

  /// How far the origin moves.
  CONFORMESH_HD double displacement(Motion m) const {
    return k > 0 ? 2 * std::asinh(norm(m.b)) : norm(m.b);
  }
};

inline constexpr Geometry kEuclidean{0};
inline constexpr Geometry kHyperbolic{1};

/// The same for kernels, which cannot refer to a host constant.
CONFORMESH_HD constexpr Geometry hyperbolic() { return {1}; }

/// An Atlas as kernels see it.
struct AtlasSpans {
  Geometry geometry;
  Span<const Motion> steps;
};

}  // namespace conformesh

// Exact signs (-1, 0 or 1) of the determinants in kernels/mesh/predicate_filters.hpp, for the host.
// They are exact unless a product of four coordinate differences overflows or underflows.
#pragma once

#include "kernels/mesh/predicate_filters.hpp"

namespace conformesh {

/// The slow paths, in expansion arithmetic.
int orient2d_exact(Vec2 a, Vec2 b, Vec2 c);
int incircle_exact(Vec2 a, Vec2 b, Vec2 c, Vec2 d);
int orient3d_exact(Vec3 a, Vec3 b, Vec3 c, Vec3 d);

/// Positive if a, b, c are counter-clockwise.
inline int orient2d(Vec2 a, Vec2 b, Vec2 c) {
  const int sign = orient2d_filter(a, b, c);
  return sign != 0 ? sign : orient2d_exact(a, b, c);
}

/// Positive if d is inside the circle through the counter-clockwise a, b, c.
inline int incircle(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  const int sign = incircle_filter(a, b, c, d);
  return sign != 0 ? sign : incircle_exact(a, b, c, d);
}

/// Positive if d is on the side from which a, b, c appear counter-clockwise.
inline int orient3d(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  const int sign = orient3d_filter(a, b, c, d);
  return sign != 0 ? sign : orient3d_exact(a, b, c, d);
}

/// Positive if the face a, b, c on the unit sphere is wound outward.
inline int orient_on_sphere(Vec3 a, Vec3 b, Vec3 c) { return -orient3d(a, b, c, {0, 0, 0}); }

/// Whether d is inside the circle through the outward a, b, c on the unit sphere. This is orient3d,
/// except for points so close that rounding hides the sphere's curvature: those are compared in a
/// stereographic chart.
bool in_circle_on_sphere(Vec3 a, Vec3 b, Vec3 c, Vec3 d);

}  // namespace conformesh

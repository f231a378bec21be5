// Geometric predicates in plain floating point, with the error bounds of Shewchuk (1997),
// "Adaptive precision floating-point arithmetic and fast robust geometric predicates". Each returns
// the exact sign, or 0 where rounding leaves it in doubt; meshing/predicates.hpp settles those.
#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

inline constexpr double kUnitRoundoff = 0x1p-53;

CONFORMESH_HD inline int certain_sign(double value, double error) {
  return static_cast<int>(value > error) - static_cast<int>(value < -error);
}

/// |a.x b.y| + |a.y b.x|, which scales the rounding error of cross(a, b).
CONFORMESH_HD inline double cross_magnitude(Vec2 a, Vec2 b) {
  return std::fabs(a.x * b.y) + std::fabs(a.y * b.x);
}

/// Positive if a, b, c are counter-clockwise.
CONFORMESH_HD inline int orient2d_filter(Vec2 a, Vec2 b, Vec2 c) {
  const Vec2 u = a - c;
  const Vec2 v = b - c;
  return certain_sign(cross(u, v), 4 * kUnitRoundoff * cross_magnitude(u, v));
}

/// Positive if d is inside the circle through the counter-clockwise a, b, c.
CONFORMESH_HD inline int incircle_filter(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  const Vec2 u = a - d;
  const Vec2 v = b - d;
  const Vec2 w = c - d;
  const double value = norm2(u) * cross(v, w) + norm2(v) * cross(w, u) + norm2(w) * cross(u, v);
  const double magnitude = norm2(u) * cross_magnitude(v, w) + norm2(v) * cross_magnitude(w, u) +
                           norm2(w) * cross_magnitude(u, v);
  return certain_sign(value, 11 * kUnitRoundoff * magnitude);
}

/// Positive if d is on the side from which a, b, c appear counter-clockwise. For an outward face on
/// the sphere, that is inside its circumcircle.
CONFORMESH_HD inline int orient3d_filter(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  const Vec2 u{b.x - a.x, b.y - a.y};
  const Vec2 v{c.x - a.x, c.y - a.y};
  const Vec2 w{d.x - a.x, d.y - a.y};
  const Vec3 z{b.z - a.z, c.z - a.z, d.z - a.z};
  const double value = z.x * cross(v, w) + z.y * cross(w, u) + z.z * cross(u, v);
  const double magnitude = std::fabs(z.x) * cross_magnitude(v, w) +
                           std::fabs(z.y) * cross_magnitude(w, u) +
                           std::fabs(z.z) * cross_magnitude(u, v);
  return certain_sign(value, 8 * kUnitRoundoff * magnitude);
}

}  // namespace conformesh

// Small vectors for kernels and host code alike.
#pragma once

#include <cmath>

#include "kernels/core/kernel.hpp"

namespace conformesh {

inline constexpr double kPi = 3.14159265358979323846;

// By value and without NaN handling, unlike std::min and fmin, so that each is one instruction.
template <class T>
CONFORMESH_HD constexpr T lesser(T a, T b) {
  return a < b ? a : b;
}
template <class T>
CONFORMESH_HD constexpr T greater(T a, T b) {
  return a > b ? a : b;
}
template <class T>
CONFORMESH_HD constexpr T square(T a) {
  return a * a;
}

/// A point of the plane, which is also a complex number.
struct Vec2 {
  double x, y;
  bool operator==(const Vec2&) const = default;
};

CONFORMESH_HD inline Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
CONFORMESH_HD inline Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
CONFORMESH_HD inline Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
CONFORMESH_HD inline Vec2 operator*(double s, Vec2 a) { return {s * a.x, s * a.y}; }
CONFORMESH_HD inline Vec2 operator/(Vec2 a, double s) { return {a.x / s, a.y / s}; }
CONFORMESH_HD inline Vec2& operator+=(Vec2& a, Vec2 b) { return a = a + b; }
CONFORMESH_HD inline double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
CONFORMESH_HD inline double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
CONFORMESH_HD inline double norm2(Vec2 a) { return dot(a, a); }
CONFORMESH_HD inline double norm(Vec2 a) { return std::sqrt(dot(a, a)); }
CONFORMESH_HD inline Vec2 conjugate(Vec2 a) { return {a.x, -a.y}; }
CONFORMESH_HD inline Vec2 complex_product(Vec2 a, Vec2 b) {
  return {a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
}
CONFORMESH_HD inline Vec2 complex_quotient(Vec2 a, Vec2 b) {
  return complex_product(a, conjugate(b)) / norm2(b);
}

struct Vec3 {
  double x, y, z;
  bool operator==(const Vec3&) const = default;
};

CONFORMESH_HD inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
CONFORMESH_HD inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
CONFORMESH_HD inline Vec3 operator-(Vec3 a) { return {-a.x, -a.y, -a.z}; }
CONFORMESH_HD inline Vec3 operator*(double s, Vec3 a) { return {s * a.x, s * a.y, s * a.z}; }
CONFORMESH_HD inline Vec3 operator/(Vec3 a, double s) { return {a.x / s, a.y / s, a.z / s}; }
CONFORMESH_HD inline Vec3& operator+=(Vec3& a, Vec3 b) { return a = a + b; }
CONFORMESH_HD inline double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
CONFORMESH_HD inline Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
CONFORMESH_HD inline double norm2(Vec3 a) { return dot(a, a); }
CONFORMESH_HD inline double norm(Vec3 a) { return std::sqrt(dot(a, a)); }

/// The unit vector along `a`, or zero if `a` is zero.
CONFORMESH_HD inline Vec3 normalized(Vec3 a) {
  const double length = norm(a);
  return length > 0 ? (1 / length) * a : a;
}

CONFORMESH_HD inline double angle_between(Vec3 a, Vec3 b) {
  return std::atan2(norm(cross(a, b)), dot(a, b));
}

/// The normal of a triangle, as long as twice its area.
CONFORMESH_HD inline Vec3 area_normal(Vec3 a, Vec3 b, Vec3 c) { return cross(b - a, c - a); }

/// A right-handed orthonormal frame.
struct Frame {
  Vec3 u, v, normal;

  CONFORMESH_HD Vec2 project(Vec3 offset) const { return {dot(offset, u), dot(offset, v)}; }
};

/// Completes a unit normal to a frame (Duff et al. 2017).
CONFORMESH_HD inline Frame frame_around(Vec3 n) {
  const double sign = n.z < 0 ? -1.0 : 1.0;
  const double a = -1 / (sign + n.z);
  const double b = n.x * n.y * a;
  return {{1 + sign * n.x * n.x * a, sign * b, -sign * n.x}, {b, sign + n.y * n.y * a, -n.y}, n};
}

/// An axis-aligned box, empty by default. It is also a reduction value.
struct Box {
  Vec3 low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vec3 high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  CONFORMESH_HD void combine(const Box& b) {
    low = {lesser(low.x, b.low.x), lesser(low.y, b.low.y), lesser(low.z, b.low.z)};
    high = {greater(high.x, b.high.x), greater(high.y, b.high.y), greater(high.z, b.high.z)};
  }
  CONFORMESH_HD void add(Vec3 p) { combine({p, p}); }
  CONFORMESH_HD double longest_side() const {
    return greater(high.x - low.x, greater(high.y - low.y, high.z - low.z));
  }
  /// The squared distance to the nearest point of another box.
  CONFORMESH_HD double distance2(const Box& b) const {
    return square(greater(greater(low.x - b.high.x, b.low.x - high.x), 0.0)) +
           square(greater(greater(low.y - b.high.y, b.low.y - high.y), 0.0)) +
           square(greater(greater(low.z - b.high.z, b.low.z - high.z), 0.0));
  }
};

CONFORMESH_HD inline Vec2 in_plane(Vec3 p) { return {p.x, p.y}; }

}  // namespace conformesh

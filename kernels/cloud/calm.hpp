#pragma once

#include "kernels/cloud/ring.hpp"

namespace conformesh {

/// Twice the mean of two unit normals of arbitrary sign, on the side of the first.
CONFORMESH_HD inline Vec3 normal_between(Vec3 a, Vec3 b) {
  return a + std::copysign(1.0, dot(a, b)) * b;
}

/// A point is calm if its ring's normals are within 37 degrees of its own, and its edges cross the
/// mean of their ends' normals at about a right angle, as they do on a sphere of any radius. A ring
/// that reaches over to another sheet or round a sharp edge fails, and so does a noisy one.
CONFORMESH_HD inline bool is_calm(Span<const Vec3> points, const StarSpans& stars, Index i) {
  constexpr double kLeastCosine = 0.8;
  constexpr double kGreatestSine = 0.4;
  const Ring& ring = stars.rings[i];
  bool calm = ring.size > 0;
  for (int slot = 0; slot < ring.size; ++slot) {
    const Index j = ring.neighbour[slot];
    if (j == kNone) continue;
    const Vec3 edge = points[j] - points[i];
    const Vec3 mean = normal_between(stars.normals[i], stars.normals[j]);
    const bool level = square(dot(mean, edge)) <= square(kGreatestSine) * norm2(mean) * norm2(edge);
    const bool parallel = norm2(mean) >= 2 + 2 * kLeastCosine;
    calm &= (level && parallel) || norm2(edge) > square(stars.reaches[i]);
  }
  return calm;
}

}  // namespace conformesh

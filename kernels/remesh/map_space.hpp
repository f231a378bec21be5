#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

/// Where a map lies: on the unit sphere, in the plane z = 0, or in that plane modulo 1 and tau.
struct MapSpace {
  enum Kind { sphere, plane, torus } kind = plane;
  Vec2 tau{0, 1};

  /// (s, t) such that p = s + t tau.
  CONFORMESH_HD Vec2 in_periods(Vec3 p) const { return {p.x - p.y / tau.y * tau.x, p.y / tau.y}; }
  CONFORMESH_HD Vec3 period(double s, double t) const { return {s + t * tau.x, t * tau.y, 0}; }

  /// The copy of p that is less than half a period from `anchor`.
  CONFORMESH_HD Vec3 near(Vec3 p, Vec3 anchor) const {
    if (kind != torus) return p;
    const Vec2 apart = in_periods(p - anchor);
    return p - period(std::round(apart.x), std::round(apart.y));
  }

  /// Onto the sphere, or into the parallelogram of the periods.
  CONFORMESH_HD Vec3 settled(Vec3 p) const {
    if (kind != torus) return kind == sphere ? normalized(p) : p;
    const Vec2 share = in_periods(p);
    return p - period(std::floor(share.x), std::floor(share.y));
  }

  /// The middle of a cell or an edge.
  CONFORMESH_HD Vec3 middle(const Vec3* corners, int count) const {
    Vec3 sum = corners[0];
    for (int k = 1; k < count; ++k) sum += near(corners[k], corners[0]);
    return settled(sum / count);
  }
};

}  // namespace conformesh

// The conformal map from a cube onto the sphere. A grid on the cube keeps its right angles under
// it, except at the eight corners; the central projection bends them by up to 30 degrees.
//
// In the stereographic coordinate z around a face's centre, the cube's corners are the roots of
// P(z) = 1 + 14 z^4 + z^8. A flat coordinate w with cone angles of 270 degrees there has
// dz/dw = P(z)^(1/4), which is integrated from the centre along a straight line in w.
#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh::kernels {

struct CubeToSphere {
  /// Half a face's width in w: the integral of P^(-1/4) from 0 to tan(pi / 8).
  static constexpr double kHalfWidth = 0.406683250144936;
  static constexpr int kSteps = 16;

  Span<Vec3> points;  ///< On the surface of [-1, 1]^3, and afterwards on the unit sphere.

  CONFORMESH_HD void operator()(Index i) const {
    const Vec3 p = points[i];
    const Vec3 size{std::abs(p.x), std::abs(p.y), std::abs(p.z)};
    if (size == Vec3{1, 1, 1}) {
      points[i] = normalized(p);
      return;
    }
    const Frame face = size.x == 1   ? Frame{{0, 1, 0}, {0, 0, 1}, {p.x, 0, 0}}
                       : size.y == 1 ? Frame{{0, 0, 1}, {1, 0, 0}, {0, p.y, 0}}
                                     : Frame{{1, 0, 0}, {0, 1, 0}, {0, 0, p.z}};
    const Vec2 z = integrate_to(kHalfWidth * face.project(p));
    points[i] = normalized(2 * z.x * face.u + 2 * z.y * face.v + (1 - norm2(z)) * face.normal);
  }

  /// Classical Runge-Kutta, with steps that shorten towards the end, where a corner may be near.
  CONFORMESH_HD static Vec2 integrate_to(Vec2 w) {
    Vec2 z{0, 0};
    for (int left = kSteps; left > 0; --left) {
      const Vec2 dw = (2.0 * left - 1) / square(kSteps) * w;
      const Vec2 k1 = complex_product(dw, slope(z));
      const Vec2 k2 = complex_product(dw, slope(z + 0.5 * k1));
      const Vec2 k3 = complex_product(dw, slope(z + 0.5 * k2));
      const Vec2 k4 = complex_product(dw, slope(z + k3));
      z += (k1 + 2 * k2 + 2 * k3 + k4) / 6;
    }
    return z;
  }

  CONFORMESH_HD static Vec2 slope(Vec2 z) {
    const Vec2 z2 = complex_product(z, z);
    const Vec2 z4 = complex_product(z2, z2);
    return root(root(Vec2{1, 0} + complex_product(z4, z4 + Vec2{14, 0})));
  }

  /// The principal square root. Within a face, P stays in the right half plane.
  CONFORMESH_HD static Vec2 root(Vec2 z) {
    const double real = std::sqrt(0.5 * (norm(z) + z.x));
    return {real, real > 0 ? 0.5 * z.y / real : 0};
  }
};
CONFORMESH_KERNEL(CubeToSphere);

}  // namespace conformesh::kernels

// The Schwarz-Christoffel map of the unit disk onto a rectangle.
#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

/// The Möbius transformation of the disk that takes `centre` to 0 without turning.
CONFORMESH_HD inline Vec2 recentred_in_disk(Vec2 z, Vec2 centre) {
  return complex_quotient(z - centre, Vec2{1, 0} - complex_product(conjugate(centre), z));
}

/// The principal root.
CONFORMESH_HD inline Vec2 principal_root(Vec2 z) {
  const double large = std::sqrt(0.5 * (norm(z) + std::fabs(z.x)));
  if (large == 0) return z;
  const double small = z.y / (2 * large);
  return z.x >= 0 ? Vec2{large, small} : Vec2{std::fabs(small), z.y < 0 ? -large : large};
}

/// Carlson's elliptic integral R_F(x, y, 1), by duplication and his series of fifth order.
CONFORMESH_HD inline Vec2 carlson_integral(Vec2 x, Vec2 y) {
  const Vec2 one{1, 0};
  Vec2 z = one;
  for (int round = 0; round < 20 && norm2(x - z) + norm2(y - z) > 1e-4 * norm2(z); ++round) {
    const Vec2 a = principal_root(x), b = principal_root(y), c = principal_root(z);
    const Vec2 shift = complex_product(a, b + c) + complex_product(b, c);
    x = 0.25 * (x + shift);
    y = 0.25 * (y + shift);
    z = 0.25 * (z + shift);
  }
  const Vec2 mean = (x + y + z) / 3;
  const Vec2 dx = one - complex_quotient(x, mean), dy = one - complex_quotient(y, mean);
  const Vec2 dz = -(dx + dy);
  const Vec2 e2 = complex_product(dx, dy) - complex_product(dz, dz);
  const Vec2 e3 = complex_product(complex_product(dx, dy), dz);
  const Vec2 series = one - e2 / 10 + e3 / 14 + complex_product(e2, e2 / 24 - (3.0 / 44) * e3);
  return complex_quotient(series, principal_root(mean));
}

/// Takes a cloud's own map to [0, 1] x [0, height()].
class RectangleChart {
 public:
  /// For a map that fills such a rectangle already.
  explicit RectangleChart(double height) : height_(height) {}

  /// For a map onto the disk, which is conjugated if `mirror`, recentred, and multiplied by `turn`.
  /// The corners are then at the angles `corner` and -`corner`, and opposite them.
  RectangleChart(bool mirror, Vec2 centre, Vec2 turn, double corner)
      : from_disk_(true),
        mirror_(mirror),
        centre_(centre),
        turn_(turn),
        corner_squared_{std::cos(2 * corner), std::sin(2 * corner)},
        half_size_{integral({1, 0}).x, integral({0, 1}).y},
        height_(half_size_.y / half_size_.x) {}

  CONFORMESH_HD double height() const { return height_; }

  /// A boundary point comes to lie exactly on a side or corner, and any other strictly inside.
  CONFORMESH_HD Vec2 operator()(Vec2 z, bool on_boundary) const {
    if (from_disk_) {
      z = complex_product(turn_, recentred_in_disk(mirror_ ? conjugate(z) : z, centre_));
      if (on_boundary || norm2(z) > 1) z = z / norm(z);
      z = (integral(z) + half_size_) / (2 * half_size_.x);
    }
    if (!on_boundary) return {clamped(z.x, 1), clamped(z.y, height_)};
    const Vec2 corner{z.x < 0.5 ? 0.0 : 1.0, z.y < 0.5 * height_ ? 0.0 : height_};
    const Vec2 gap{std::fabs(z.x - corner.x), std::fabs(z.y - corner.y)};
    if (greater(gap.x, gap.y) < kAtCorner) return corner;
    return gap.x < gap.y ? Vec2{corner.x, z.y} : Vec2{z.x, corner.y};
  }

 private:
  /// The map has a square root at each corner, which turns rounding errors into this much.
  static constexpr double kAtCorner = 1e-5;

  CONFORMESH_HD static double clamped(double x, double size) {
    return lesser(greater(x, kAtCorner), size - kAtCorner);
  }

  /// The integral from 0 to z of ((1 - c^2 w^2) (1 - conj(c)^2 w^2))^(-1/2), with c the corner.
  CONFORMESH_HD Vec2 integral(Vec2 z) const {
    const Vec2 z2 = complex_product(z, z);
    return complex_product(
        z, carlson_integral(Vec2{1, 0} - complex_product(corner_squared_, z2),
                            Vec2{1, 0} - complex_product(conjugate(corner_squared_), z2)));
  }

  bool from_disk_ = false;
  bool mirror_ = false;
  Vec2 centre_{0, 0};
  Vec2 turn_{1, 0};
  Vec2 corner_squared_{0, 1};
  Vec2 half_size_{0.5, 0.5};
  double height_;
};

namespace kernels {

struct ApplyRectangleChart {
  RectangleChart chart;
  Span<const std::uint8_t> on_boundary;
  Span<Vec2> points;
  CONFORMESH_HD void operator()(Index i) const {
    points[i] = chart(points[i], on_boundary[i] != 0);
  }
};
CONFORMESH_KERNEL(ApplyRectangleChart);

}  // namespace kernels
}  // namespace conformesh

// The per-point steps of Algorithms 1 and 2 of Choi, Ho and Lui 2016.
#pragma once

#include <bit>

#include "kernels/core/half_edge.hpp"
#include "kernels/core/reduction.hpp"
#include "kernels/operators/mls_fit.hpp"

namespace conformesh {

/// The inverse of the stereographic projection from the north pole (equation 4.8).
CONFORMESH_HD inline Vec3 from_north_chart(Vec2 z) {
  return Vec3{2 * z.x, 2 * z.y, norm2(z) - 1} / (1 + norm2(z));
}

/// Changes between the projections from the two poles.
CONFORMESH_HD inline Vec2 opposite_chart(Vec2 z) {
  constexpr double kAtPole = 1e-100;
  return norm2(z) > kAtPole ? z / norm2(z) : Vec2{1 / std::sqrt(kAtPole), 0};
}

namespace kernels {

/// A point with two of its neighbours. As a reduction value it keeps the most regular.
struct RegularTriple {
  double irregularity = HUGE_VAL;  ///< Equation 6.12.
  Index point[3] = {0, 0, 0};

  CONFORMESH_HD void combine(const RegularTriple& other) {
    const bool tie = other.irregularity == irregularity && other.point[0] < point[0];
    if (other.irregularity < irregularity || tie) *this = other;
  }
};

/// Picks each point's triple by the ratio of its sides, and measures the angles of that one only.
struct MostRegularTriple {
  Span<const Vec3> points;
  Span<const Index> neighbours;

  CONFORMESH_HD RegularTriple operator()(Index i) const {
    const Span<const Index> row =
        neighbours.subspan(std::int64_t{i} * kMlsNeighbours, kMlsNeighbours);
    RegularTriple best{HUGE_VAL, {i, kNone, kNone}};
    double best_ratio = HUGE_VAL;
    for (int far = 1; far < kMlsNeighbours && row[far] != kNone; ++far) {
      const double far2 = norm2(points[row[far]] - points[i]);
      for (int near = far - 1; near >= 0; --near) {
        const double near2 = norm2(points[row[near]] - points[i]);
        if (far2 > best_ratio * near2) break;
        const double across2 = norm2(points[row[far]] - points[row[near]]);
        if (greater(far2, across2) >= best_ratio * lesser(near2, across2)) continue;
        best_ratio = greater(far2, across2) / lesser(near2, across2);
        best.point[1] = row[near];
        best.point[2] = row[far];
      }
    }
    if (best.point[1] == kNone) return {};
    best.irregularity = 0;
    for (int k = 0; k < 3; ++k) {
      const Vec3 at = points[best.point[k]];
      const double angle =
          angle_between(points[best.point[(k + 1) % 3]] - at, points[best.point[(k + 2) % 3]] - at);
      best.irregularity += std::fabs(angle - kPi / 3);
    }
    return best;
  }
};
CONFORMESH_KERNEL(MostRegularTriple);

/// Keys that sort points by their distance from `centre`.
struct ChartDistanceKeys {
  Span<const Vec2> z;
  Vec2 centre;
  Span<std::uint64_t> keys;

  CONFORMESH_HD void operator()(Index i) const {
    keys[i] = std::bit_cast<std::uint32_t>(static_cast<float>(norm(z[i] - centre)));
  }
};
CONFORMESH_KERNEL(ChartDistanceKeys);

/// z = scale (z - centre), and then the opposite chart if `invert`.
struct ChangeChart {
  Vec2 centre;
  double scale;
  bool invert;
  Span<Vec2> z;

  CONFORMESH_HD void operator()(Index i) const {
    const Vec2 moved = scale * (z[i] - centre);
    z[i] = invert ? opposite_chart(moved) : moved;
  }
};
CONFORMESH_KERNEL(ChangeChart);

/// Replaces `image` by the lift of z, and returns the squared change.
struct LiftNorthChart {
  Span<const Vec2> z;
  Span<Vec3> image;

  CONFORMESH_HD Sum<1> operator()(Index i) const {
    const Vec3 before = image[i];
    image[i] = from_north_chart(z[i]);
    return {{norm2(image[i] - before)}};
  }
};
CONFORMESH_KERNEL(LiftNorthChart);

}  // namespace kernels
}  // namespace conformesh

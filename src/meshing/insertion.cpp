#include "meshing/insertion.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace conformesh {
namespace {

struct CurvePoint {
  double coordinate[2];
  Index vertex;
};

/// Moves the lower half along an axis, or with `rising` false the upper half, to the front.
CurvePoint* split_at_median(CurvePoint* first, CurvePoint* last, int axis, bool rising) {
  CurvePoint* middle = first + (last - first) / 2;
  const double sign = rising ? 1 : -1;
  std::nth_element(first, middle, last, [&](const CurvePoint& a, const CurvePoint& b) {
    return sign * a.coordinate[axis] < sign * b.coordinate[axis];
  });
  return middle;
}

void sort_along_hilbert_curve(CurvePoint* first, CurvePoint* last, int axis, bool along,
                              bool across) {
  if (last - first <= 4) return;
  CurvePoint* half = split_at_median(first, last, axis, along);
  CurvePoint* quarter = split_at_median(first, half, 1 - axis, across);
  CurvePoint* three_quarters = split_at_median(half, last, 1 - axis, !across);
  sort_along_hilbert_curve(first, quarter, 1 - axis, across, along);
  sort_along_hilbert_curve(quarter, half, axis, along, across);
  sort_along_hilbert_curve(half, three_quarters, axis, along, across);
  sort_along_hilbert_curve(three_quarters, last, 1 - axis, !across, !along);
}

}  // namespace

std::vector<Index> insertion_order(const std::vector<Vec2>& points) {
  constexpr int kLastRound = 10;
  std::array<std::vector<CurvePoint>, kLastRound + 1> rounds;
  for (Index v = 0; v < std::ssize(points); ++v) {
    const int round = kLastRound - std::countr_zero(scramble(v + 1)) / 3;
    rounds[round].push_back({{points[v].x, points[v].y}, v});
  }
  std::vector<Index> order;
  order.reserve(points.size());
  for (std::vector<CurvePoint>& round : rounds) {
    sort_along_hilbert_curve(round.data(), round.data() + round.size(), 0, true, true);
    for (const CurvePoint& point : round) order.push_back(point.vertex);
  }
  return order;
}

}  // namespace conformesh

// The Voronoi Laplacian of bare points, from their stars.
#pragma once

#include "kernels/cloud/ring.hpp"
#include "kernels/core/atomic.hpp"
#include "kernels/solve/sort_row.hpp"

namespace conformesh::kernels {

/// The sides of a point's cell, rebuilt from its ring.
class CellSides {
 public:
  CONFORMESH_HD CellSides(Span<const Vec3> points, const StarSpans& stars, Index point)
      : points_(points),
        ring_(stars.rings[point]),
        frame_(frame_around(stars.normals[point])),
        centre_(points[point]),
        reach_(1.5 * stars.reaches[point]) {}

  /// The length of the side that a neighbour cuts, over the neighbour's distance. The side is the
  /// part of the bisector's trace that the sides before and after it leave; at a gap it ends at the
  /// rim of the neighbourhood.
  CONFORMESH_HD double weight(int slot) const {
    const Vec3 offset = points_[ring_.neighbour[slot]] - centre_;
    const Vec2 toward = frame_.project(offset);
    if (norm2(toward) == 0) return 0;
    const Vec2 foot = (0.5 * norm2(offset) / norm2(toward)) * toward;
    const Vec2 along = Vec2{-toward.y, toward.x} / norm(toward);
    const double limit = greater(reach_, norm(offset));
    const double length = extent(foot, along, ring_.after(slot), limit) +
                          extent(foot, -along, ring_.before(slot), limit);
    return greater(length, 0.0) / norm(offset);
  }

  /// The area of the triangle between the point and that side.
  CONFORMESH_HD double area(int slot) const {
    return 0.25 * weight(slot) * norm2(points_[ring_.neighbour[slot]] - centre_);
  }

 private:
  /// How far the line from `foot` runs before it meets the bisector of `other`.
  CONFORMESH_HD double extent(Vec2 foot, Vec2 direction, Index other, double limit) const {
    if (other == kNone) return limit;
    const Vec3 offset = points_[other] - centre_;
    const Vec2 toward = frame_.project(offset);
    const double approach = dot(direction, toward);
    if (approach <= 0) return limit;
    return lesser((0.5 * norm2(offset) - dot(foot, toward)) / approach, limit);
  }

  Span<const Vec3> points_;
  const Ring& ring_;
  Frame frame_;
  Vec3 centre_;
  double reach_;
};

/// Calls visit(slot, neighbour) for each neighbour once.
template <class Visit>
CONFORMESH_HD void for_each_in_ring(const Ring& ring, const Visit& visit) {
  for (int slot = 0; slot < ring.size; ++slot) {
    const Index j = ring.neighbour[slot];
    if (j != kNone && ring.find(j) == slot) visit(slot, j);
  }
}

/// A row holds its diagonal, its ring, and the points whose rings name it unanswered.
struct CountVoronoiEntries {
  Span<const Vec3> points;
  StarSpans stars;
  Span<float> weights;  ///< kMaxRing for each point.
  Span<Index> counts;

  CONFORMESH_HD void operator()(Index i) const {
    const CellSides sides(points, stars, i);
    Index count = 1;
    for_each_in_ring(stars.rings[i], [&](int slot, Index j) {
      weights[std::int64_t{i} * kMaxRing + slot] = static_cast<float>(sides.weight(slot));
      ++count;
      if (stars.rings[j].find(i) < 0) atomic_add(counts[j], 1);
    });
    atomic_add(counts[i], count);
  }
};
CONFORMESH_KERNEL(CountVoronoiEntries);

/// An unanswered edge that leaves the tangent plane probably bridges two sheets. It keeps only
/// enough weight to hold a stray point in place.
struct FillVoronoiEntries {
  static constexpr double kSteep = 0.3;
  static constexpr double kDoubted = 1e-4;

  Span<const Vec3> points;
  Span<const Vec3> normals;
  Span<const Ring> rings;
  Span<const float> weights;
  Span<Index> next_slots;
  Span<Index> columns;
  Span<double> values;

  CONFORMESH_HD void operator()(Index i) const {
    append(i, i, 0);
    for_each_in_ring(rings[i], [&](int slot, Index j) {
      const int back = rings[j].find(i);
      const double answer = back < 0 ? 0 : weights[std::int64_t{j} * kMaxRing + back];
      const double trust = back < 0 && steepness(i, j) > kSteep ? kDoubted : 1;
      const double weight = 0.5 * trust * (weights[std::int64_t{i} * kMaxRing + slot] + answer);
      append(i, j, -weight);
      if (back < 0) append(j, i, -weight);
    });
  }

  /// The sine of the larger angle between an edge and the tangent planes at its ends.
  CONFORMESH_HD double steepness(Index i, Index j) const {
    const Vec3 edge = points[j] - points[i];
    return greater(std::fabs(dot(edge, normals[i])), std::fabs(dot(edge, normals[j]))) / norm(edge);
  }

  CONFORMESH_HD void append(Index row, Index column, double value) const {
    const Index slot = atomic_add(next_slots[row], 1);
    columns[slot] = column;
    values[slot] = value;
  }
};
CONFORMESH_KERNEL(FillVoronoiEntries);

struct FinishVoronoiRows {
  Span<const Index> offsets;
  Span<Index> columns;
  Span<double> values;

  CONFORMESH_HD void operator()(Index i) const {
    sort_row(columns, values, offsets[i], offsets[i + 1]);
    Index diagonal = offsets[i];
    double sum = 0;
    for (Index k = offsets[i]; k < offsets[i + 1]; ++k) {
      if (columns[k] == i) diagonal = k;
      sum += values[k];
    }
    values[diagonal] = -sum;
  }
};
CONFORMESH_KERNEL(FinishVoronoiRows);

struct VoronoiAreas {
  Span<const Vec3> points;
  StarSpans stars;
  Span<double> areas;

  CONFORMESH_HD void operator()(Index i) const {
    const CellSides sides(points, stars, i);
    double area = 0;
    for_each_in_ring(stars.rings[i], [&](int slot, Index) { area += sides.area(slot); });
    areas[i] = area;
  }
};
CONFORMESH_KERNEL(VoronoiAreas);

}  // namespace conformesh::kernels

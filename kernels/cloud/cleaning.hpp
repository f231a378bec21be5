// From the caller's rows to finite, distinct points in working coordinates.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh::kernels {

struct ImportRows {
  Span<const unsigned char> bytes;
  std::int64_t stride;
  bool single_precision;
  Span<Vec3> points;

  CONFORMESH_HD void operator()(Index i) const {
    const void* row = &bytes[i * stride];
    const auto* floats = static_cast<const float*>(row);
    const auto* doubles = static_cast<const double*>(row);
    points[i] = single_precision ? Vec3{floats[0], floats[1], floats[2]}
                                 : Vec3{doubles[0], doubles[1], doubles[2]};
  }
};
CONFORMESH_KERNEL(ImportRows);

/// Flags the points in a finite box, which no infinity or NaN is.
struct FlagInsideBox {
  Span<const Vec3> points;
  Box box;
  Span<std::uint8_t> inside;

  CONFORMESH_HD void operator()(Index i) const {
    const Vec3 p = points[i];
    inside[i] = p.x >= box.low.x && p.x <= box.high.x && p.y >= box.low.y && p.y <= box.high.y &&
                p.z >= box.low.z && p.z <= box.high.z;
  }
};
CONFORMESH_KERNEL(FlagInsideBox);

struct PlacePoints {
  Span<const Vec3> input;
  Span<const Index> rows;
  Vec3 origin;
  double scale;
  Span<Vec3> points;

  CONFORMESH_HD void operator()(Index i) const { points[i] = scale * (input[rows[i]] - origin); }
};
CONFORMESH_KERNEL(PlacePoints);

/// Keeps a point unless one from an earlier row lies within the tolerance, among its neighbours
/// along the curve. Counts the exact and the near duplicates.
struct FlagFirstCopies {
  static constexpr Index kWindow = 4;
  Span<const Vec3> points;
  Span<const Index> rows;
  double tolerance2;
  Span<std::uint8_t> keep;

  CONFORMESH_HD Sum<2> operator()(Index i) const {
    double nearest2 = HUGE_VAL;
    for (Index j = greater(0, i - kWindow); j <= i + kWindow && j < points.size; ++j) {
      const double distance2 = norm2(points[j] - points[i]);
      if (distance2 <= tolerance2 && j != i && rows[j] < rows[i]) {
        nearest2 = lesser(nearest2, distance2);
      }
    }
    keep[i] = nearest2 > tolerance2;
    return {{nearest2 == 0 ? 1.0 : 0.0, nearest2 > 0 && nearest2 <= tolerance2 ? 1.0 : 0.0}};
  }
};
CONFORMESH_KERNEL(FlagFirstCopies);

/// Finds the point farthest from a line; with a zero direction, from a point.
struct FarthestFromLine {
  Span<const Vec3> points;
  Vec3 origin;
  Vec3 direction;

  CONFORMESH_HD ArgMin operator()(Index i) const {
    const Vec3 d = points[i] - origin;
    return {-norm2(d - dot(d, direction) * direction), i};
  }
};
CONFORMESH_KERNEL(FarthestFromLine);

}  // namespace conformesh::kernels

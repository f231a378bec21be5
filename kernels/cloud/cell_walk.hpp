// The quick way to a star: a walk around the cell, each step to the first bisector in the way. It
// has no data-dependent inner loop, so it runs in vector registers.
#pragma once

#include <cstring>

#include "kernels/cloud/ring.hpp"

namespace conformesh {

/// The half-planes dot(p, (x, y)) <= offset of a point's neighbours, with positive offsets.
struct Bisectors {
  double x[kStarNeighbours], y[kStarNeighbours], offset[kStarNeighbours];
  Index point[kStarNeighbours];

  /// Writes the ring, unless the cell has a corner beyond `radius2` or too many sides.
  CONFORMESH_HD bool walk(double radius2, Ring& ring) const {
    double distance[kStarNeighbours], slack[kStarNeighbours], approach[kStarNeighbours];
    for (int j = 0; j < kStarNeighbours; ++j)
      distance[j] = square(offset[j]) / (x[j] * x[j] + y[j] * y[j]);
    const int first = least(distance);
    Vec2 at = (distance[first] / offset[first]) * Vec2{x[first], y[first]};
    for (int j = 0; j < kStarNeighbours; ++j) slack[j] = offset[j] - at.x * x[j] - at.y * y[j];

    for (int side = first, size = 0; size < kMaxRing;) {
      ring.neighbour[size++] = point[side];
      const Vec2 along{-y[side], x[side]};
      for (int j = 0; j < kStarNeighbours; ++j) {
        approach[j] = along.x * x[j] + along.y * y[j];
        distance[j] = std::abs(slack[j]) / (approach[j] > 0 ? approach[j] : 0.0);
      }
      side = least(distance);
      const double step = distance[side];
      at += step * along;
      if (!(norm2(at) < radius2)) return false;
      if (side == first) {
        ring.size = size;
        return size >= 3;
      }
      for (int j = 0; j < kStarNeighbours; ++j) slack[j] -= step * approach[j];
    }
    return false;
  }

 private:
  /// The place of the least magnitude, by its bits: NaN is then the greatest.
  CONFORMESH_HD static int least(const double (&values)[kStarNeighbours]) {
    constexpr std::int64_t kPlace = 31;
    std::int64_t lowest = INT64_MAX;
    for (std::int64_t j = 0; j < kStarNeighbours; ++j) {
      std::int64_t bits = 0;
      memcpy(&bits, &values[j], sizeof bits);
      lowest = lesser(lowest, (bits & (INT64_MAX - kPlace)) | j);
    }
    return static_cast<int>(lowest & kPlace);
  }
};

}  // namespace conformesh

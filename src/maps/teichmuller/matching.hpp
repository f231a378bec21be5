#pragma once

#include <vector>

#include "kernels/core/vec.hpp"

namespace conformesh {

/// Landmarks in the rectangle [0, 1] x [0, height].
struct MarkedRectangle {
  double height = 1;
  std::vector<Vec2> landmarks;

  /// One bit for each side on which p lies exactly: two for a corner.
  int sides_of(Vec2 p) const {
    return (p.y == 0 ? 1 : 0) | (p.x == 1 ? 2 : 0) | (p.y == height ? 4 : 0) | (p.x == 0 ? 8 : 0);
  }
};

/// What a Teichmüller map must match: sides to sides, and landmarks to landmarks. These are
/// distinct, not in a corner, and on a side only if their partner is on the same one.
struct Matching {
  MarkedRectangle source;
  MarkedRectangle target;

  Matching reversed() const { return {target, source}; }
};

}  // namespace conformesh

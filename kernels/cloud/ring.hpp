// The storage of stars. A point's star is its cell in the Voronoi diagram of the cloud, cut by its
// tangent plane; its ring is the neighbour behind each side of that cell.
#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

inline constexpr int kMaxRing = 15;
inline constexpr int kStarNeighbours = 24;

struct Ring {
  Index size;
  /// Counter-clockwise about the point's normal. kNone stands for a gap, where the cell is open.
  Index neighbour[kMaxRing];

  CONFORMESH_HD Index after(int slot) const { return neighbour[slot + 1 == size ? 0 : slot + 1]; }
  CONFORMESH_HD Index before(int slot) const { return neighbour[slot == 0 ? size - 1 : slot - 1]; }
  /// The slot of `point`, or -1.
  CONFORMESH_HD int find(Index point) const {
    for (int slot = 0; slot < size; ++slot) {
      if (neighbour[slot] == point) return slot;
    }
    return -1;
  }
};

struct StarSpans {
  Span<const Ring> rings;
  Span<const Vec3> normals;   ///< Of unit length and arbitrary sign.
  Span<const float> radii;    ///< The distance to the kStarNeighbours-th neighbour.
  Span<const float> reaches;  ///< The radius, or on a scan line the way to the next line if longer.
};

}  // namespace conformesh

// A convex polygon in a tangent plane, cut down by half-planes.
#pragma once

#include "kernels/cloud/ring.hpp"

namespace conformesh {

/// Counter-clockwise; side k runs from corner k to corner k + 1 and faces the point behind[k].
struct Cell {
  static constexpr int kCapacity = kMaxRing + 5;
  int size;
  Vec2 corner[kCapacity];
  Index behind[kCapacity];

  CONFORMESH_HD void reset(double half_width) {
    size = 4;
    for (int k = 0; k < 4; ++k) {
      corner[k] = {k == 0 || k == 3 ? -half_width : half_width, k < 2 ? -half_width : half_width};
      behind[k] = kNone;
    }
  }

  CONFORMESH_HD double radius2() const {
    double largest = 0;
    for (int k = 0; k < size; ++k) largest = greater(largest, norm2(corner[k]));
    return largest;
  }

  CONFORMESH_HD bool faces(Index point) const {
    for (int k = 0; k < size; ++k) {
      if (behind[k] == point) return true;
    }
    return false;
  }

  /// Keeps the part where dot(x, direction) <= offset, which is positive. Returns whether that
  /// changed the cell; a full cell stays as it is.
  CONFORMESH_HD bool cut(Vec2 direction, double offset, Index point) {
    std::uint32_t outside = 0;
    for (int k = size - 1; k >= 0; --k) {
      outside = outside << 1 | static_cast<std::uint32_t>(dot(corner[k], direction) > offset);
    }
    if (outside == 0 || size == kCapacity) return false;

    const std::uint32_t after_outside = outside << 1 | outside >> (size - 1);
    if ((outside & ~after_outside) == 0) return false;
    const int first_out = lowest_bit(outside & ~after_outside);
    const int first_in = lowest_bit(after_outside & ~outside);
    const int last_in = first_out == 0 ? size - 1 : first_out - 1;
    const int last_out = first_in == 0 ? size - 1 : first_in - 1;
    const Vec2 exit = crossing(last_in, first_out, direction, offset);
    const Vec2 entry = crossing(first_in, last_out, direction, offset);
    const Index behind_entry = behind[last_out];

    // The two new corners take the place of the run outside, which may wrap around the end.
    int slot = first_out;
    if (first_in <= first_out) {
      slot = first_out - first_in;
      move(first_in, 0, slot);
      size = slot + 2;
    } else {
      move(first_in, slot + 2, size - first_in);
      size += slot + 2 - first_in;
    }
    corner[slot] = exit;
    behind[slot] = point;
    corner[slot + 1] = entry;
    behind[slot + 1] = behind_entry;
    return true;
  }

  /// The neighbours in order, with one gap for each run of open sides.
  CONFORMESH_HD void store(Ring& ring) const {
    ring.size = 0;
    for (int k = 0; k < size; ++k) {
      if (behind[k] == kNone && behind[k == 0 ? size - 1 : k - 1] == kNone) continue;
      if (ring.size == kMaxRing) {
        ring.neighbour[kMaxRing - 1] = kNone;
        break;
      }
      ring.neighbour[ring.size++] = behind[k];
    }
  }

 private:
  CONFORMESH_HD static int lowest_bit(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
    return __ffs(static_cast<int>(bits)) - 1;
#else
    return __builtin_ctz(bits);
#endif
  }

  CONFORMESH_HD Vec2 crossing(int in, int out, Vec2 direction, double offset) const {
    const double inner = dot(corner[in], direction);
    const double share = (offset - inner) / (dot(corner[out], direction) - inner);
    return corner[in] + share * (corner[out] - corner[in]);
  }

  CONFORMESH_HD void move(int from, int to, int count) {
    const int step = to < from ? 1 : -1;
    for (int n = 0, k = to < from ? 0 : count - 1; n < count; ++n, k += step) {
      corner[to + k] = corner[from + k];
      behind[to + k] = behind[from + k];
    }
  }
};

}  // namespace conformesh

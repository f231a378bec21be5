// Keys along a Hilbert curve, and the boxes of the tree over the sorted points.
#pragma once

#include "kernels/cloud/tree.hpp"
#include "kernels/core/reduction.hpp"

namespace conformesh::kernels {

struct BoundPoints {
  Span<const Vec3> points;
  CONFORMESH_HD Box operator()(Index i) const { return {points[i], points[i]}; }
};
CONFORMESH_KERNEL(BoundPoints);

struct HilbertKeys {
  static constexpr int kBits = 21;
  Span<const Vec3> points;
  Span<const Index> order;
  Span<const std::uint8_t> steps;  ///< At 8 * state + octant: 8 * next state + digit.
  Vec3 low;
  double cells_per_unit;  ///< Only the lowest kBits of a cell's coordinates count.
  Span<std::uint64_t> keys;

  CONFORMESH_HD void operator()(Index i) const {
    const Vec3 cell = cells_per_unit * (points[order[i]] - low);
    const std::uint64_t octants = spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2;
    std::uint64_t key = 0;
    std::int64_t state = 0;
    for (int shift = 3 * (kBits - 1); shift >= 0; shift -= 3) {
      const std::uint8_t step = steps[state | static_cast<std::int64_t>(octants >> shift & 7)];
      key = key << 3 | (step & 7U);
      state = step & ~7;
    }
    keys[i] = key;
  }

  /// Moves bit k of a cell's coordinate to bit 3 k.
  CONFORMESH_HD static std::uint64_t spread(double coordinate) {
    std::uint64_t bits = static_cast<std::int64_t>(coordinate) & 0x1FFFFF;
    bits = (bits | bits << 32) & 0x001F00000000FFFF;
    bits = (bits | bits << 16) & 0x001F0000FF0000FF;
    bits = (bits | bits << 8) & 0x100F00F00F00F00F;
    bits = (bits | bits << 4) & 0x10C30C30C30C30C3;
    return (bits | bits << 2) & 0x1249249249249249;
  }
};
CONFORMESH_KERNEL(HilbertKeys);

/// Counts the sorted keys that start a run of more than `run` equal ones.
struct CountCrowdedKeys {
  Span<const std::uint64_t> keys;
  Index run;
  CONFORMESH_HD Sum<1> operator()(Index i) const {
    return {{keys[i] == keys[i + run] ? 1.0 : 0.0}};
  }
};
CONFORMESH_KERNEL(CountCrowdedKeys);

struct BoundLeaves {
  TreeSpans tree;
  Span<Box> leaves;

  CONFORMESH_HD void operator()(Index leaf) const {
    Box box;
    for (Index i = leaf * kLeafSize; i < tree.leaf_end(leaf); ++i) box.add(tree.points[i]);
    leaves[leaf] = box;
  }
};
CONFORMESH_KERNEL(BoundLeaves);

struct BoundChildren {
  Span<const Box> children;
  Span<Box> parents;

  CONFORMESH_HD void operator()(Index parent) const {
    Box box;
    for (Index i = parent * kFanOut; i < (parent + 1) * kFanOut && i < children.size; ++i) {
      box.combine(children[i]);
    }
    parents[parent] = box;
  }
};
CONFORMESH_KERNEL(BoundChildren);

}  // namespace conformesh::kernels

// An even subsample: one point of each small cell, and of those a maximal set with no two close.
#pragma once

#include "kernels/cloud/tree.hpp"
#include "kernels/core/reduction.hpp"

namespace conformesh::kernels {

struct HashCells {
  Span<const Vec3> points;
  double cells_per_unit;
  Span<std::uint64_t> keys;

  CONFORMESH_HD void operator()(Index i) const {
    const Vec3 p = cells_per_unit * points[i];
    const double coordinates[3] = {p.x, p.y, p.z};
    std::uint64_t key = 0;
    for (const double x : coordinates) {
      const double cell = greater(-0x1p62, lesser(std::floor(x), 0x1p62));
      key = (key ^ static_cast<std::uint64_t>(static_cast<std::int64_t>(cell))) *
            0x9e3779b97f4a7c15ULL;
      key ^= key >> 29;
    }
    keys[i] = key;
  }
};
CONFORMESH_KERNEL(HashCells);

struct FlagFirstInCell {
  Span<const std::uint64_t> sorted_keys;
  Span<const Index> order;
  Span<std::uint8_t> first;

  CONFORMESH_HD void operator()(Index k) const {
    first[order[k]] = k == 0 || sorted_keys[k] != sorted_keys[k - 1];
  }
};
CONFORMESH_KERNEL(FlagFirstInCell);

/// One round of Luby's maximal independent set. Counts the points that are still undecided.
struct DecideThinning {
  enum State : std::uint8_t { dropped = 0, kept = 1, undecided = 2 };
  TreeSpans tree;
  double spacing2;
  Span<const std::uint8_t> before;  ///< Empty in the first round.
  Span<std::uint8_t> after;

  CONFORMESH_HD std::uint8_t state(Index i) const {
    return before.empty() ? +undecided : before[i];
  }

  CONFORMESH_HD Sum<1> operator()(Index i) const {
    std::uint8_t next = state(i);
    if (next == undecided) {
      next = kept;
      const Vec3 p = tree.points[i];
      tree.for_each_leaf(
          i / kLeafSize,
          [&](const Box& box) {
            return next != dropped && box.distance2({p, p}) < spacing2;
          },
          [&](Index leaf) {
            for (Index j = leaf * kLeafSize; j < tree.leaf_end(leaf) && next != dropped; ++j) {
              if (state(j) == dropped || norm2(tree.points[j] - p) >= spacing2) continue;
              if (state(j) == kept) next = dropped;
              if (state(j) == undecided && scramble(j) < scramble(i)) next = undecided;
            }
          });
    }
    after[i] = next;
    return {{next == undecided ? 1.0 : 0.0}};
  }
};
CONFORMESH_KERNEL(DecideThinning);

}  // namespace conformesh::kernels

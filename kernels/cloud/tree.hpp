// A bounding-box tree over points that are sorted along a Hilbert curve, and searches in it.
//
// The tree is implicit: a leaf is kLeafSize consecutive points and an inner node is kFanOut
// consecutive nodes of the level below. It adapts to any density, and is walked without a stack.
#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

inline constexpr int kLeafSize = 16;
inline constexpr int kFanOut = 4;
inline constexpr int kMaxTreeLevels = 15;

struct Neighbour {
  double distance2;
  Index point;

  /// Nearer first, and the lower point first at equal distances.
  CONFORMESH_HD bool operator<(const Neighbour& other) const {
    return distance2 < other.distance2 || (distance2 == other.distance2 && point < other.point);
  }
};

struct TreeSpans {
  Span<const Vec3> points;
  Span<const Box> boxes;                  ///< Level by level, the leaves first.
  Index level_start[kMaxTreeLevels + 1];  ///< Where each level begins in `boxes`.
  int levels;

  CONFORMESH_HD Index nodes_in(int level) const {
    return level_start[level + 1] - level_start[level];
  }
  CONFORMESH_HD Index leaf_end(Index leaf) const {
    return lesser((leaf + 1) * kLeafSize, static_cast<Index>(points.size));
  }

  /// Calls visit(leaf) for the leaves whose boxes pass wanted(box), working outward from the leaf
  /// `home` so that a shrinking search radius prunes early.
  template <class Wanted, class Visit>
  CONFORMESH_HD void for_each_leaf(Index home, const Wanted& wanted, const Visit& visit) const {
    if (wanted(boxes[home])) visit(home);
    for (int top = 0; top < levels - 1; ++top, home /= kFanOut) {
      const Index first = home - home % kFanOut;
      const Index end = lesser(first + kFanOut, nodes_in(top));
      int level = top;
      for (Index node = first; level < top || node < end;) {
        const bool exists = level == top ? node != home : node < nodes_in(level);
        if (exists && wanted(boxes[level_start[level] + node])) {
          if (level > 0) {
            --level;
            node *= kFanOut;
            continue;
          }
          visit(node);
        }
        for (++node; level < top && node % kFanOut == 0; ++level) node /= kFanOut;
      }
    }
  }

  /// A leaf near `query`, found greedily.
  CONFORMESH_HD Index leaf_near(Vec3 query) const {
    Index node = 0;
    for (int level = levels - 2; level >= 0; --level) {
      const Index first = node * kFanOut;
      double best = HUGE_VAL;
      node = first;
      for (Index child = first; child < lesser(first + kFanOut, nodes_in(level)); ++child) {
        const Box& box = boxes[level_start[level] + child];
        const double score =
            box.distance2({query, query}) + 0.01 * norm2(0.5 * (box.low + box.high) - query);
        if (score < best) {
          best = score;
          node = child;
        }
      }
    }
    return node;
  }

  /// The nearest point to `query` that passes accept(point) and is nearer than `bound`, or `bound`.
  template <class Accept>
  CONFORMESH_HD Neighbour nearest(Vec3 query, Index home, Neighbour bound,
                                  const Accept& accept) const {
    for_each_leaf(
        home,
        [&](const Box& box) {
          return box.distance2({query, query}) <= bound.distance2;
        },
        [&](Index leaf) {
          for (Index j = leaf * kLeafSize; j < leaf_end(leaf); ++j) {
            const Neighbour candidate{norm2(points[j] - query), j};
            if (candidate < bound && accept(j)) bound = candidate;
          }
        });
    return bound;
  }

  /// Writes the k nearest points other than `skip` to `found`, nearest first. Returns how many
  /// there are, which is less than k only in a tree that small.
  CONFORMESH_HD int k_nearest(Vec3 query, Index home, Index skip, int k, Neighbour* found) const {
    int count = 0;
    Neighbour bound{HUGE_VAL, 0};
    for_each_leaf(
        home,
        [&](const Box& box) {
          return box.distance2({query, query}) <= bound.distance2;
        },
        [&](Index leaf) {
          for (Index j = leaf * kLeafSize; j < leaf_end(leaf); ++j) {
            const Neighbour candidate{norm2(points[j] - query), j};
            if (!(candidate < bound) || j == skip) continue;
            int slot = count < k ? count++ : k - 1;
            for (; slot > 0 && candidate < found[slot - 1]; --slot) found[slot] = found[slot - 1];
            found[slot] = candidate;
            if (count == k) bound = found[k - 1];
          }
        });
    return count;
  }
};

}  // namespace conformesh

// Parallel aggregation (after Bell, Dalton and Olson 2012): roots at least three strong edges apart
// take their strong neighbours, and the other vertices join the aggregate they are most tied to.
#pragma once

#include "kernels/core/vec.hpp"
#include "kernels/solve/graph.hpp"

namespace conformesh::kernels {

/// Also sets the smoother S_i = 1.7 / sum_j |a_ij|, which converges for any factor below 2 (Baker,
/// Falgout, Kolev and Yang 2011).
struct MeasureRows {
  GraphSpans graph;
  Span<float> strongest;  ///< The largest weight, or the excess if that is larger.
  Span<float> smoother;

  CONFORMESH_HD void operator()(Index i) const {
    float largest = greater(graph.excess[i], 0.0F);
    float sum = largest;
    for (Index k = graph.offsets[i], end = graph.offsets[i + 1]; k < end; ++k) {
      sum += graph.weights[k] + std::fabs(graph.weights[k]);
      largest = greater(largest, graph.weights[k]);
    }
    strongest[i] = largest;
    smoother[i] = sum > 0 ? 1.7F / sum : 0;
  }
};
CONFORMESH_KERNEL(MeasureRows);

/// The strong edges of a vertex among its first 32, as the bits of a mask.
struct StrongEdges {
  GraphSpans graph;
  Span<const std::uint32_t> masks;

  template <class Visit>
  CONFORMESH_HD void for_each(Index i, const Visit& visit) const {
    const Index first = graph.offsets[i];
    std::uint32_t mask = masks[i];
    // A weak edge visits the vertex itself, which spares the branch.
    for (Index k = first; mask != 0; ++k, mask >>= 1) {
      const Index neighbour = graph.neighbours[k];
      visit((mask & 1) != 0 ? neighbour : i);
    }
  }
};

/// An edge is strong if it is not far below the geometric mean of the strongest at its two ends.
/// A vertex with such an edge bids to be a root.
struct MarkStrongEdges {
  static constexpr float kThreshold = 0.18F;
  GraphSpans graph;
  Span<const float> strongest;
  Span<std::uint32_t> masks;
  Span<std::uint32_t> bids;
  Span<Index> roots;

  CONFORMESH_HD void operator()(Index i) const {
    const Index first = graph.offsets[i];
    const Index count = lesser(graph.offsets[i + 1] - first, 32);
    std::uint32_t mask = 0;
    for (Index k = 0; k < count; ++k) {
      const double weight = graph.weights[first + k];
      const double scale2 = double{strongest[i]} * strongest[graph.neighbours[first + k]];
      mask |= std::uint32_t{weight * std::fabs(weight) > square(kThreshold) * scale2} << k;
    }
    masks[i] = mask;
    bids[i] = mask != 0 ? scramble(i + 1) : 0;
    roots[i] = kNone;
  }
};
CONFORMESH_KERNEL(MarkStrongEdges);

struct FindHighestBid {
  StrongEdges strong;
  Span<const std::uint32_t> bids;
  Span<const Index> roots;
  Span<std::uint32_t> highest;

  CONFORMESH_HD void operator()(Index i) const {
    if (roots[i] != kNone) return;
    std::uint32_t best = bids[i];
    strong.for_each(i, [&](Index j) { best = greater(best, bids[j]); });
    highest[i] = best;
  }
};
CONFORMESH_KERNEL(FindHighestBid);

/// Bids are distinct, so no vertex is taken twice.
struct TakeNeighbours {
  StrongEdges strong;
  Span<const std::uint32_t> bids;
  Span<const std::uint32_t> highest;
  Span<Index> roots;

  CONFORMESH_HD void operator()(Index i) const {
    if (bids[i] == 0 || highest[i] != bids[i]) return;
    bool wins = true;
    strong.for_each(i, [&](Index j) { wins &= highest[j] == bids[i]; });
    if (!wins) return;
    roots[i] = i;
    strong.for_each(i, [&](Index j) { roots[j] = i; });
  }
};
CONFORMESH_KERNEL(TakeNeighbours);

struct WithdrawBids {
  StrongEdges strong;
  Span<const Index> roots;
  Span<std::uint32_t> bids;

  CONFORMESH_HD void operator()(Index i) const {
    if (bids[i] == 0) return;
    bool free = roots[i] == kNone;
    if (free) strong.for_each(i, [&](Index j) { free &= roots[j] == kNone; });
    if (!free) bids[i] = 0;
  }
};
CONFORMESH_KERNEL(WithdrawBids);

/// On the last round a vertex with nothing to join becomes a root, unless its diagonal dominates so
/// much that smoothing alone solves for it.
struct JoinAggregates {
  GraphSpans graph;
  Span<const Index> roots;
  bool last_round;
  Span<Index> joined;

  CONFORMESH_HD void operator()(Index i) const {
    Index root = roots[i];
    if (root == kNone) {
      float strongest = 0;
      float total = 0;
      for (Index k = graph.offsets[i]; k < graph.offsets[i + 1]; ++k) {
        const Index other = roots[graph.neighbours[k]];
        const bool better = other != kNone && graph.weights[k] > strongest;
        root = better ? other : root;
        strongest = better ? graph.weights[k] : strongest;
        total += greater(graph.weights[k], 0.0F);
      }
      if (last_round && root == kNone && total > greater(graph.excess[i], 0.0F)) root = i;
    }
    joined[i] = root;
  }
};
CONFORMESH_KERNEL(JoinAggregates);

struct CountRoots {
  Span<const Index> roots;
  Span<Index> counts;
  CONFORMESH_HD void operator()(Index i) const { counts[i] = roots[i] == i; }
};
CONFORMESH_KERNEL(CountRoots);

struct NumberAggregates {
  Span<const Index> numbers;
  Span<Index> roots;

  CONFORMESH_HD void operator()(Index i) const {
    if (roots[i] != kNone) roots[i] = numbers[roots[i]];
  }
};
CONFORMESH_KERNEL(NumberAggregates);

}  // namespace conformesh::kernels

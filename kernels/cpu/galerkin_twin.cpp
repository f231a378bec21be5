// Rows of P' A P through sparse accumulators that are too large for a GPU thread. They are nearly
// empty, so an insertion takes no unpredictable branch, and forming P' A first saves a third of
// them.
#include <algorithm>
#include <array>

#include "kernels/solve/coarsening.hpp"

namespace conformesh::kernels {
namespace {

class SparseAccumulator {
 public:
  static constexpr int kSlots = 2048;
  static constexpr int kMaxTerms = kSlots / 2;

  SparseAccumulator() { keys_.fill(kNone); }

  /// `size` is the number of distinct keys so far; the caller holds it, in a register.
  void add(Index key, double value, int& size) {
    auto slot = static_cast<std::uint32_t>(key) % kSlots;
    // As unsigned numbers, the lesser is zero if the slot is empty or has this key.
    while (lesser<std::uint32_t>(keys_[slot] ^ key, ~keys_[slot]) != 0) slot = (slot + 1) % kSlots;
    used_[size] = slot;
    size += keys_[slot] == kNone;
    keys_[slot] = key;
    values_[slot] += value;
  }

  /// Calls visit(key, sum) in the order of first insertion, and empties the accumulator.
  template <class Visit>
  void drain(int size, const Visit& visit) {
    for (int k = 0; k < size; ++k) {
      const std::uint32_t slot = used_[k];
      visit(keys_[slot], values_[slot]);
      keys_[slot] = kNone;
      values_[slot] = 0;
    }
  }

 private:
  std::array<Index, kSlots> keys_;
  std::array<double, kSlots> values_{};
  std::array<std::uint32_t, kMaxTerms + 1> used_;
};

/// Sums a row of P' A and returns its size, or -1 if the row of P' A P might not fit.
int sum_restricted_row(const GraphSpans graph, const ChildSpans children, Index row,
                       SparseAccumulator& sums) {
  int size = 0;
  for (Index c = children.offsets[row]; c < children.offsets[row + 1]; ++c) {
    const Index i = children.vertices[c];
    const Index first = graph.offsets[i];
    const Index end = graph.offsets[i + 1];
    if (size + end - first >= SparseAccumulator::kMaxTerms / kMaxParents) {
      sums.drain(size, [](Index, double) {});
      return -1;
    }
    const double share = children.weights[c];
    double diagonal = graph.excess[i];
    for (Index k = first; k < end; ++k) {
      diagonal += graph.weights[k];
      sums.add(graph.neighbours[k], -share * graph.weights[k], size);
    }
    sums.add(i, share * diagonal, size);
  }
  return size;
}

}  // namespace

void run_tuned(const SumCoarseRows& kernel, Index begin, Index end) {
  const RowTables tables = kernel.tables;
  const Span<const Parents> parents = kernel.parents;
  SparseAccumulator fine;
  SparseAccumulator coarse;
  for (Index item = begin; item < end; ++item) {
    const Index row = tables.rows[item];
    const int fine_size = sum_restricted_row(kernel.graph, kernel.children, row, fine);
    if (fine_size < 0) {
      kernel(item);
      continue;
    }
    int size = 0;
    fine.drain(fine_size, [&](Index i, double value) {
      if (parents[i].weight[0] == 0) return;
#pragma GCC unroll 4
      for (int k = 0; k < kMaxParents; ++k) {
        coarse.add(parents[i].vertex[k], value * parents[i].weight[k], size);
      }
    });

    std::int64_t slot = std::int64_t{item} * tables.capacity;
    const bool fits = size < tables.capacity;
    std::fill_n(&tables.columns[slot], tables.capacity, kNone);
    std::fill_n(&tables.values[slot], tables.capacity, 0.0);
    coarse.drain(size, [&](Index column, double value) {
      if (!fits) return;
      tables.columns[slot] = column;
      tables.values[slot++] = value;
    });
    kernel.degrees[row] = size - 1;
    kernel.overflowed[item] = !fits;
  }
}

}  // namespace conformesh::kernels

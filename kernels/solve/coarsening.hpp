// Smoothed aggregation (Vanek, Mandel and Brezina 1996): the prolongation P, its transpose, and the
// coarse matrix P' A P.
#pragma once

#include "kernels/core/atomic.hpp"
#include "kernels/core/vec.hpp"
#include "kernels/solve/graph.hpp"
#include "kernels/solve/sort_row.hpp"
#include "kernels/solve/transfer.hpp"

namespace conformesh::kernels {

/// One damped Jacobi step on the aggregates' indicator functions. Faint edges, and aggregates past
/// the fourth, count for the vertex's own aggregate, which keeps constants in the range of P.
struct SmoothAggregates {
  static constexpr float kDamping = 0.78F;
  static constexpr float kFaint = 0.22F;

  GraphSpans graph;
  Span<const float> strongest;
  Span<const Index> aggregates;
  Span<Parents> parents;
  Span<Index> child_counts;

  CONFORMESH_HD void operator()(Index i) const {
    const Index own = greater(aggregates[i], 0);
    Parents row{{own, own, own, own}, {}};
    const int used = aggregates[i] == kNone ? 0 : smooth(i, row);
    for (int slot = 0; slot < used; ++slot) atomic_add(child_counts[row.vertex[slot]], 1);
    parents[i] = row;
  }

  CONFORMESH_HD int smooth(Index i, Parents& row) const {
    const float faint = kFaint * strongest[i];
    float leaving = greater(graph.excess[i], 0.0F);
    float diagonal = leaving;
    int used = 1;
    for (Index k = graph.offsets[i], end = graph.offsets[i + 1]; k < end; ++k) {
      const Index other = aggregates[graph.neighbours[k]];
      const float weight = graph.weights[k];
      diagonal += greater(weight, 0.0F);
      if ((other == row.vertex[0]) | (weight <= faint)) continue;
      if (other != kNone) {
        // Unused slots hold the own aggregate, so at most one matches.
        const int found =
            (row.vertex[1] == other) + 2 * (row.vertex[2] == other) + 3 * (row.vertex[3] == other);
        const int slot = found + (found == 0) * used;
        if (slot == kMaxParents) continue;
        used += found == 0;
        row.vertex[slot] = other;
        row.weight[slot] += weight;
      }
      leaving += weight;
    }
    const float scale = leaving > 0 ? kDamping / diagonal : 0;
    for (float& weight : row.weight) weight *= scale;
    row.weight[0] = 1 - scale * leaving;
    return used;
  }
};
CONFORMESH_KERNEL(SmoothAggregates);

struct ListChildren {
  Span<const Parents> parents;
  Span<Index> next_slots;
  Span<Index> vertices;
  Span<float> weights;

  CONFORMESH_HD void operator()(Index i) const {
    const Parents& row = parents[i];
    for (int k = 0; k < kMaxParents && row.weight[k] != 0; ++k) {
      const Index slot = atomic_add(next_slots[row.vertex[k]], 1);
      vertices[slot] = i;
      weights[slot] = row.weight[k];
    }
  }
};
CONFORMESH_KERNEL(ListChildren);

struct SortChildren {
  Span<const Index> offsets;
  Span<Index> vertices;
  Span<float> weights;

  CONFORMESH_HD void operator()(Index c) const {
    sort_row(vertices, weights, offsets[c], offsets[c + 1]);
  }
};
CONFORMESH_KERNEL(SortChildren);

/// A hash table for each listed coarse row, with linear probing. The capacity is a power of two.
struct RowTables {
  Span<const Index> rows;
  Index capacity;
  Span<Index> columns;
  Span<double> values;
};

/// Sums a row of P' A P into its table, or flags that the table is too small.
struct SumCoarseRows {
  GraphSpans graph;
  Span<const Parents> parents;
  ChildSpans children;
  RowTables tables;
  Span<Index> degrees;
  Span<std::uint8_t> overflowed;

  CONFORMESH_HD void operator()(Index item) const {
    const Index row = tables.rows[item];
    const std::int64_t first = std::int64_t{item} * tables.capacity;
    const Span<Index> columns = tables.columns.subspan(first, tables.capacity);
    const Span<double> values = tables.values.subspan(first, tables.capacity);
    const Index mask = tables.capacity - 1;
    for (Index slot = 0; slot <= mask; ++slot) {
      columns[slot] = kNone;
      values[slot] = 0;
    }

    Index used = 0;
    const auto add = [&](const Parents& targets, double factor) {
      for (int k = 0; k < kMaxParents; ++k) {
        const Index column = targets.vertex[k];
        Index slot = column & mask;
        if (columns[slot] != column) {
          if (targets.weight[k] == 0) continue;
          while (columns[slot] != column && columns[slot] != kNone) slot = (slot + 1) & mask;
          if (columns[slot] == kNone && ++used > mask) continue;
          columns[slot] = column;
        }
        values[slot] += factor * targets.weight[k];
      }
    };
    for (Index c = children.offsets[row]; c < children.offsets[row + 1] && used <= mask; ++c) {
      const Index i = children.vertices[c];
      const double share = children.weights[c];
      double diagonal = graph.excess[i];
      for (Index k = graph.offsets[i], end = graph.offsets[i + 1]; k < end; ++k) {
        diagonal += graph.weights[k];
        add(parents[graph.neighbours[k]], -share * graph.weights[k]);
      }
      add(parents[i], share * diagonal);
    }
    degrees[row] = used - 1;
    overflowed[item] = used > mask;
  }
};
CONFORMESH_KERNEL(SumCoarseRows);
void run_tuned(const SumCoarseRows& kernel, Index begin, Index end);

struct ListCoarseEdges {
  RowTables tables;
  Span<const std::uint8_t> overflowed;
  GraphOutput coarse;

  CONFORMESH_HD void operator()(Index item) const {
    if (overflowed[item] != 0) return;
    const Index row = tables.rows[item];
    const std::int64_t first = std::int64_t{item} * tables.capacity;
    Index edge = coarse.offsets[row];
    double sum = 0;
    for (std::int64_t slot = first; slot < first + tables.capacity; ++slot) {
      sum += tables.values[slot];
      if (tables.columns[slot] == kNone || tables.columns[slot] == row) continue;
      coarse.neighbours[edge] = tables.columns[slot];
      coarse.weights[edge++] = static_cast<float>(-tables.values[slot]);
    }
    coarse.excess[row] = static_cast<float>(sum);
  }
};
CONFORMESH_KERNEL(ListCoarseEdges);

}  // namespace conformesh::kernels

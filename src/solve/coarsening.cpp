#include "solve/coarsening.hpp"

#include "kernels/solve/aggregation.hpp"
#include "kernels/solve/coarsening.hpp"

namespace conformesh {
namespace {

/// Each round settles about three quarters of the open bids.
constexpr int kBiddingRounds = 3;

/// The root that each vertex is a strong neighbour of, or kNone.
Array<Index> choose_roots(Device& device, GraphSpans graph, Span<const float> strongest) {
  const Index n = graph.size();
  Array<std::uint32_t> masks(device, n);
  Array<std::uint32_t> bids(device, n);
  Array<std::uint32_t> highest(device, n);
  Array<Index> roots(device, n);
  launch(device, n, kernels::MarkStrongEdges{graph, strongest, masks, bids, roots});
  const kernels::StrongEdges strong{graph, masks};
  for (int round = 0; round < kBiddingRounds; ++round) {
    if (round > 0) launch(device, n, kernels::WithdrawBids{strong, roots, bids});
    launch(device, n, kernels::FindHighestBid{strong, bids, roots, highest});
    launch(device, n, kernels::TakeNeighbours{strong, bids, highest, roots});
  }
  return roots;
}

/// Some coarse rows, summed into tables of one size.
struct CoarseRows {
  Array<Index> rows;
  Index capacity;
  Array<Index> columns;
  Array<double> values;
  Array<std::uint8_t> overflowed;

  CoarseRows(Device& device, Array<Index> listed, Index table_size)
      : rows(std::move(listed)),
        capacity(table_size),
        columns(device, rows.size() * capacity),
        values(device, rows.size() * capacity),
        overflowed(device, rows.size()) {}

  kernels::RowTables tables() { return {rows, capacity, columns, values}; }
};

}  // namespace

RowScales measure_rows(Device& device, GraphSpans graph) {
  RowScales scales{{device, graph.size()}, {device, graph.size()}};
  launch(device, graph.size(), kernels::MeasureRows{graph, scales.strongest, scales.smoother});
  return scales;
}

Interpolation smoothed_aggregation(Device& device, GraphSpans graph, Span<const float> strongest) {
  const Index n = graph.size();
  Array<Index> aggregates = choose_roots(device, graph, strongest);
  Array<Index> scratch(device, n + 1);
  launch(device, n, kernels::JoinAggregates{graph, aggregates, false, scratch});
  launch(device, n, kernels::JoinAggregates{graph, scratch, true, aggregates});
  launch(device, n, kernels::CountRoots{aggregates, scratch});
  const Index count = counts_to_offsets(device, scratch);
  launch(device, n, kernels::NumberAggregates{scratch, aggregates});

  Interpolation p{{device, n}, filled<Index>(device, count + 1, 0)};
  launch(device, n,
         kernels::SmoothAggregates{graph, strongest, aggregates, p.parents, p.child_offsets});
  const Index entries = counts_to_offsets(device, p.child_offsets);
  p.child_vertices = Array<Index>(device, entries);
  p.child_weights = Array<float>(device, entries);
  copy(device, p.child_offsets, scratch.span());
  launch(device, n, kernels::ListChildren{p.parents, scratch, p.child_vertices, p.child_weights});
  launch(device, count, kernels::SortChildren{p.child_offsets, p.child_vertices, p.child_weights});
  return p;
}

Graph galerkin_product(Device& device, GraphSpans graph, const Interpolation& interpolation) {
  const Index n = interpolation.coarse_size();
  Array<Index> degrees(device, n + 1);
  std::vector<CoarseRows> batches;
  Array<Index> pending = iota(device, n);
  for (Index capacity = 32; !pending.empty(); capacity *= 4) {
    CoarseRows& batch = batches.emplace_back(device, std::move(pending), capacity);
    launch(device, batch.rows.size(),
           kernels::SumCoarseRows{graph, interpolation.parents, interpolation.children(),
                                  batch.tables(), degrees, batch.overflowed});
    pending = gather(device, batch.rows.span(), select_flagged(device, batch.overflowed));
  }
  Graph coarse = Graph::with_degrees(device, std::move(degrees));
  for (CoarseRows& batch : batches) {
    launch(device, batch.rows.size(),
           kernels::ListCoarseEdges{batch.tables(), batch.overflowed, coarse.output()});
  }
  return coarse;
}

}  // namespace conformesh

#pragma once

#include "device/algorithms.hpp"
#include "kernels/solve/graph.hpp"

namespace conformesh {

/// The compact form of a symmetric matrix; see GraphSpans.
struct Graph {
  Array<Index> offsets;
  Array<Index> neighbours;
  Array<float> weights;
  Array<float> excess;

  /// Room for the given number of edges at each vertex; `counts` has one spare slot at its end.
  static Graph with_degrees(Device& device, Array<Index> counts) {
    const std::int64_t size = counts.size() - 1;
    const Index edges = counts_to_offsets(device, counts);
    return {std::move(counts), {device, edges}, {device, edges}, {device, size}};
  }

  Index size() const { return static_cast<Index>(excess.size()); }
  GraphSpans spans() const { return {offsets, neighbours, weights, excess}; }
  operator GraphSpans() const { return spans(); }
  GraphOutput output() { return {offsets, neighbours, weights, excess}; }
};

/// A symmetric matrix without the rows and columns for which `is_fixed`, if given, is not zero.
/// Their vertices stay, isolated.
Graph graph_of(Device& device, CsrSpans matrix, Span<const Index> is_fixed = {});

}  // namespace conformesh

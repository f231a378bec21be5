// One step of multigrid set-up. It is all kernels, and downloads only sizes.
#pragma once

#include "kernels/solve/transfer.hpp"
#include "solve/graph.hpp"

namespace conformesh {

/// The prolongation from a coarse level, and its transpose.
struct Interpolation {
  Array<Parents> parents;
  Array<Index> child_offsets;
  Array<Index> child_vertices;
  Array<float> child_weights;

  Index coarse_size() const { return static_cast<Index>(child_offsets.size() - 1); }
  ChildSpans children() const { return {child_offsets, child_vertices, child_weights}; }
};

struct RowScales {
  Array<float> strongest;  ///< What the strength of each vertex's edges is measured against.
  Array<float> smoother;   ///< The diagonal of a convergent Jacobi step.
};

RowScales measure_rows(Device& device, GraphSpans graph);

/// The coarse level is empty if smoothing alone solves this one.
Interpolation smoothed_aggregation(Device& device, GraphSpans graph, Span<const float> strongest);

/// P' A P.
Graph galerkin_product(Device& device, GraphSpans graph, const Interpolation& interpolation);

}  // namespace conformesh

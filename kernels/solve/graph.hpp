// A symmetric matrix as a weighted graph: (A x)_i = excess_i x_i + sum_j w_ij (x_i - x_j).
//
// In this form single precision is enough. Rounding a weight gives the exact Laplacian of a
// slightly different graph, whereas rounding a diagonal would ground its vertex.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/solve/csr.hpp"
#include "kernels/solve/lanes.hpp"

namespace conformesh {

struct GraphSpans {
  Span<const Index> offsets;
  Span<const Index> neighbours;  ///< In any order, without the vertex itself.
  Span<const float> weights;
  Span<const float> excess;  ///< The row sums.

  CONFORMESH_HD Index size() const { return static_cast<Index>(excess.size); }

  /// Row i of A x, computed in precision T.
  template <int W, class T, class Stored>
  CONFORMESH_HD kernels::Lanes<T> apply(Span<Stored> x, Index i) const {
    const kernels::Lanes<T> own = kernels::load_row<W, T>(x, i);
    kernels::Lanes<T> sum = own * excess[i];
    for (Index k = offsets[i], end = offsets[i + 1]; k < end; ++k) {
      sum += (own - kernels::load_row<W, T>(x, neighbours[k])) * weights[k];
    }
    return sum;
  }
};

/// The same, for the kernels that build it.
struct GraphOutput {
  Span<const Index> offsets;
  Span<Index> neighbours;
  Span<float> weights;
  Span<float> excess;
};

namespace kernels {

/// A matrix without its fixed rows and columns, whose vertices are left isolated.
struct FreePart {
  CsrSpans matrix;
  Span<const Index> is_fixed;  ///< Empty if nothing is.

  CONFORMESH_HD bool is_free(Index i) const { return is_fixed.empty() || is_fixed[i] == 0; }
  CONFORMESH_HD bool is_edge(Index i, Index k) const {
    return matrix.columns[k] != i && matrix.values[k] != 0 && is_free(i) &&
           is_free(matrix.columns[k]);
  }
};

struct CountFreeEdges {
  FreePart part;
  Span<Index> counts;

  CONFORMESH_HD void operator()(Index i) const {
    Index count = 0;
    for (Index k = part.matrix.offsets[i]; k < part.matrix.offsets[i + 1]; ++k) {
      count += part.is_edge(i, k);
    }
    counts[i] = count;
  }
};
CONFORMESH_KERNEL(CountFreeEdges);

struct ListFreeEdges {
  FreePart part;
  GraphOutput graph;

  CONFORMESH_HD void operator()(Index i) const {
    const CsrSpans& matrix = part.matrix;
    double sum = 0;
    Index slot = graph.offsets[i];
    for (Index k = matrix.offsets[i]; k < matrix.offsets[i + 1] && part.is_free(i); ++k) {
      if (part.is_free(matrix.columns[k])) sum += matrix.values[k];
      if (!part.is_edge(i, k)) continue;
      graph.neighbours[slot] = matrix.columns[k];
      graph.weights[slot++] = static_cast<float>(-matrix.values[k]);
    }
    graph.excess[i] = static_cast<float>(sum);
  }
};
CONFORMESH_KERNEL(ListFreeEdges);

}  // namespace kernels
}  // namespace conformesh

// The steps of a multigrid cycle, in single precision.
//
// The smoother is x += S (b - A x) for a diagonal S. Its first step from zero gives S b, the
// `start`, which also stands in for b from then on: a level needs only two vectors.
#pragma once

#include "kernels/core/vec.hpp"
#include "kernels/solve/graph.hpp"
#include "kernels/solve/transfer.hpp"

namespace conformesh::kernels {

template <int W>
struct StartCycle {
  Span<const float> smoother;
  Span<const double> b;
  Span<float> start;

  CONFORMESH_HD void operator()(Index i) const {
    store_row<W>(start, i, load_row<W, double>(b, i) * smoother[i]);
  }
};
CONFORMESH_KERNEL_WIDTHS(StartCycle);

template <int W>
struct CycleResidual {
  GraphSpans graph;
  Span<const float> smoother;
  Span<const float> start;
  Span<float> residual;

  CONFORMESH_HD void operator()(Index i) const {
    const Lanes<float> product = graph.apply<W, float>(start, i);
    const float inverse = smoother[i] > 0 ? 1 / smoother[i] : 0;
    store_row<W>(residual, i, load_row<W, float>(start, i) * inverse - product);
  }
};
CONFORMESH_KERNEL_WIDTHS(CycleResidual);
void run_tuned(const CycleResidual<2>& kernel, Index begin, Index end);

template <int W>
struct RestrictResidual {
  ChildSpans children;
  Span<const float> residual;
  Span<const float> coarse_smoother;
  Span<float> coarse_start;

  CONFORMESH_HD void operator()(Index c) const {
    Lanes<float> sum;
    for (Index k = children.offsets[c], end = children.offsets[c + 1]; k < end; ++k) {
      sum += load_row<W, float>(residual, children.vertices[k]) * children.weights[k];
    }
    store_row<W>(coarse_start, c, sum * coarse_smoother[c]);
  }
};
CONFORMESH_KERNEL_WIDTHS(RestrictResidual);
void run_tuned(const RestrictResidual<2>& kernel, Index begin, Index end);

template <int W>
struct AddCorrection {
  Span<const Parents> parents;
  Span<const float> coarse;
  Span<const float> start;
  Span<float> x;

  CONFORMESH_HD void operator()(Index i) const {
    const Parents& row = parents[i];
    const auto term = [&](int k) {
      return load_row<W, float>(coarse, row.vertex[k]) * row.weight[k];
    };
    store_row<W>(x, i, (term(0) + term(1)) + (term(2) + term(3)) + load_row<W, float>(start, i));
  }
};
CONFORMESH_KERNEL_WIDTHS(AddCorrection);
void run_tuned(const AddCorrection<2>& kernel, Index begin, Index end);

/// Smooths x once more, and leaves the level's result in place of its start.
template <int W>
struct FinishCycle {
  GraphSpans graph;
  Span<const float> smoother;
  Span<const float> x;
  Span<float> start;

  CONFORMESH_HD void operator()(Index i) const {
    const Lanes<float> product = graph.apply<W, float>(x, i);
    const Lanes<float> step = load_row<W, float>(start, i) - product * smoother[i];
    store_row<W>(start, i, load_row<W, float>(x, i) + step);
  }
};
CONFORMESH_KERNEL_WIDTHS(FinishCycle);
void run_tuned(const FinishCycle<2>& kernel, Index begin, Index end);

/// Turns the start of a cycle that gave x into the start of a cycle on the residual of x.
template <int W>
struct RestartCycle {
  GraphSpans graph;
  Span<const float> smoother;
  Span<const float> x;
  Span<float> start;

  CONFORMESH_HD void operator()(Index i) const {
    store_row<W>(start, i,
                 load_row<W, float>(start, i) - graph.apply<W, float>(x, i) * smoother[i]);
  }
};
CONFORMESH_KERNEL_WIDTHS(RestartCycle);

struct AddFloats {
  Span<const float> in;
  Span<float> sum;
  CONFORMESH_HD void operator()(Index i) const { sum[i] += in[i]; }
};
CONFORMESH_KERNEL(AddFloats);

struct WidenToDouble {
  Span<const float> in;
  Span<double> out;
  CONFORMESH_HD void operator()(Index i) const { out[i] = in[i]; }
};
CONFORMESH_KERNEL(WidenToDouble);

/// Row i of S A as a dense matrix. Grounding one vertex inverts a singular Laplacian exactly, up to
/// a constant. The shift keeps any other nearly singular matrix from amplifying rounding errors.
struct FillCoarsest {
  static constexpr double kShift = 1e-6;
  GraphSpans graph;
  Span<const float> smoother;
  bool singular;
  Span<double> matrix;

  CONFORMESH_HD void operator()(Index i) const {
    const Span<double> row = matrix.subspan(std::int64_t{i} * graph.size(), graph.size());
    for (Index j = 0; j < graph.size(); ++j) row[j] = 0;
    double diagonal = greater(graph.excess[i], 0.0F) * double{smoother[i]};
    for (Index k = graph.offsets[i]; k < graph.offsets[i + 1]; ++k) {
      const double weight = graph.weights[k] * double{smoother[i]};
      row[graph.neighbours[k]] -= weight;
      diagonal += weight;
    }
    row[i] = diagonal + (singular && i == 0 ? 1 : kShift);
  }
};
CONFORMESH_KERNEL(FillCoarsest);

template <int W>
struct SolveCoarsest {
  Span<const double> inverse;
  Index size;
  Span<const float> start;
  Span<float> x;

  CONFORMESH_HD void operator()(Index i) const {
    Lanes<double> sum;
    for (Index j = 0; j < size; ++j) sum += load_row<W, double>(start, j) * inverse[i * size + j];
    store_row<W>(x, i, sum);
  }
};
CONFORMESH_KERNEL_WIDTHS(SolveCoarsest);

}  // namespace conformesh::kernels

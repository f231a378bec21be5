// Fixed rows, and the constants that a singular Laplacian cannot see.
#pragma once

#include "kernels/core/atomic.hpp"
#include "kernels/core/reduction.hpp"
#include "kernels/solve/csr.hpp"
#include "kernels/solve/lanes.hpp"

namespace conformesh::kernels {

struct MarkFixedRows {
  Span<const Index> fixed;
  Span<Index> is_fixed;
  CONFORMESH_HD void operator()(Index k) const { atomic_add(is_fixed[fixed[k]], 1); }
};
CONFORMESH_KERNEL(MarkFixedRows);

struct FlagFixedRows {
  Span<const Index> is_fixed;
  Span<std::uint8_t> flags;
  CONFORMESH_HD void operator()(Index i) const { flags[i] = is_fixed[i] != 0; }
};
CONFORMESH_KERNEL(FlagFixedRows);

/// Moves the fixed rows of x to `values`, which is zero elsewhere.
struct SplitOffFixed {
  Span<const Index> is_fixed;
  int width;
  Span<double> x;
  Span<double> values;

  CONFORMESH_HD void operator()(Index i) const {
    const bool fixed = is_fixed[i / width] != 0;
    values[i] = fixed ? x[i] : 0;
    if (fixed) x[i] = 0;
  }
};
CONFORMESH_KERNEL(SplitOffFixed);

/// out = b - out on free rows; an empty b is zero. On fixed rows, out = 0.
struct SubtractFromFree {
  Span<const Index> is_fixed;
  int width;
  Span<const double> b;
  Span<double> out;

  CONFORMESH_HD void operator()(Index i) const {
    out[i] = is_fixed[i / width] != 0 ? 0 : (b.empty() ? 0 : b[i]) - out[i];
  }
};
CONFORMESH_KERNEL(SubtractFromFree);

/// Copies the listed rows; an empty source is zero.
struct CopyListedRows {
  Span<const Index> rows;
  int width;
  Span<const double> from;
  Span<double> to;

  CONFORMESH_HD void operator()(Index k) const {
    const std::int64_t first = std::int64_t{rows[k]} * width;
    for (std::int64_t i = first; i < first + width; ++i) to[i] = from.empty() ? 0 : from[i];
  }
};
CONFORMESH_KERNEL(CopyListedRows);

/// The sums of the magnitudes of the row sums, and of the entries.
struct SumRowMagnitudes {
  CsrSpans matrix;

  CONFORMESH_HD Sum<2> operator()(Index i) const {
    double sum = 0;
    double magnitude = 0;
    for (Index k = matrix.offsets[i]; k < matrix.offsets[i + 1]; ++k) {
      sum += matrix.values[k];
      magnitude += std::fabs(matrix.values[k]);
    }
    return {{std::fabs(sum), magnitude}};
  }
};
CONFORMESH_KERNEL(SumRowMagnitudes);

struct SumColumns {
  int width;
  Span<const double> x;

  CONFORMESH_HD Sum<3> operator()(Index i) const {
    const std::int64_t first = std::int64_t{i} * width;
    return {{x[first], width > 1 ? x[first + 1] : 0, width > 2 ? x[first + 2] : 0}};
  }
};
CONFORMESH_KERNEL(SumColumns);

template <int W>
struct SubtractMean {
  Span<const Sum<3>> sums;
  double share;  ///< One over the number of rows.
  Span<double> x;

  CONFORMESH_HD void operator()(Index i) const {
    const Lanes<double> sum{sums[0].value[0], sums[0].value[1], sums[0].value[2]};
    store_row<W>(x, i, load_row<W, double>(x, i) - sum * share);
  }
};
CONFORMESH_KERNEL_WIDTHS(SubtractMean);

}  // namespace conformesh::kernels

// Assembly of compressed rows from triplets, and products with them.
#pragma once

#include "kernels/solve/csr.hpp"
#include "kernels/solve/lanes.hpp"

namespace conformesh::kernels {

inline constexpr std::uint64_t kUnusedTriplet = ~std::uint64_t{0};

struct KeyTriplets {
  Span<const Triplet> triplets;
  Span<std::uint64_t> keys;

  CONFORMESH_HD void operator()(Index k) const {
    const Triplet t = triplets[k];
    const bool used = t.row != kNone && t.column != kNone;
    keys[k] = used ? std::uint64_t(t.row) << 32 | std::uint32_t(t.column) : kUnusedTriplet;
  }
};
CONFORMESH_KERNEL(KeyTriplets);

struct FlagFirstTerms {
  Span<const std::uint64_t> keys;
  Span<std::uint8_t> first;

  CONFORMESH_HD void operator()(Index k) const {
    first[k] = keys[k] != kUnusedTriplet && (k == 0 || keys[k] != keys[k - 1]);
  }
};
CONFORMESH_KERNEL(FlagFirstTerms);

struct SumTerms {
  Span<const Triplet> triplets;
  Span<const std::uint64_t> keys;
  Span<const Index> order;
  Span<const Index> first_terms;
  Span<Index> columns;
  Span<double> values;

  CONFORMESH_HD void operator()(Index entry) const {
    const Index first = first_terms[entry];
    double sum = 0;
    for (Index k = first; k < keys.size && keys[k] == keys[first]; ++k) {
      sum += triplets[order[k]].value;
    }
    columns[entry] = static_cast<Index>(keys[first] & 0xffffffffU);
    values[entry] = sum;
  }
};
CONFORMESH_KERNEL(SumTerms);

struct FindRowStarts {
  Span<const std::uint64_t> keys;
  Span<const Index> first_terms;
  Span<Index> offsets;

  CONFORMESH_HD void operator()(Index row) const {
    Index low = 0;
    for (auto high = static_cast<Index>(first_terms.size); low < high;) {
      const Index middle = low + (high - low) / 2;
      if (static_cast<Index>(keys[first_terms[middle]] >> 32) < row) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    offsets[row] = low;
  }
};
CONFORMESH_KERNEL(FindRowStarts);

template <int W>
struct MultiplyCsr {
  CsrSpans matrix;
  Span<const double> x;
  Span<double> y;

  CONFORMESH_HD void operator()(Index i) const {
    Lanes<double> sum;
    for (Index k = matrix.offsets[i], end = matrix.offsets[i + 1]; k < end; ++k) {
      sum += load_row<W, double>(x, matrix.columns[k]) * matrix.values[k];
    }
    store_row<W>(y, i, sum);
  }
};
CONFORMESH_KERNEL_WIDTHS(MultiplyCsr);
void run_tuned(const MultiplyCsr<2>& kernel, Index begin, Index end);

}  // namespace conformesh::kernels

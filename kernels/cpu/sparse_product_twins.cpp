// Sparse products with two columns, eight entries at a time.
//
// Rows are short and of unpredictable length, so the plain loop spends half its time on its own
// branch. Here a row reads on into the next and masks the weights that are not its own. In single
// precision the work around a row costs as much as its entries, so rows are finished in fours.
#include <algorithm>
#include <bit>

#include "kernels/cpu/wide.hpp"
#include "kernels/solve/cycle.hpp"
#include "kernels/solve/plane_solver.hpp"
#include "kernels/solve/sparse.hpp"

namespace conformesh::kernels {
namespace {

using cpu::Doubles;
using cpu::Floats;
using cpu::load;

constexpr std::int64_t kEntriesAhead = 256;
constexpr std::int64_t kRowsAhead = 512;

/// The rows from `begin` up to this one may be read past their end.
Index end_of_padded_rows(Span<const Index> offsets, std::int64_t entries, Index begin, Index end) {
  while (end > begin && offsets[end] + std::int64_t{8} > entries) --end;
  return end;
}

/// The address need not lie within the array.
template <class T>
void prefetch(const T* array, std::int64_t at) {
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(array) + sizeof(T) * at;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it is never read through.
  __builtin_prefetch(reinterpret_cast<T*>(address));
}

/// Adds the second of two rows to the first.
Floats fold(Floats rows) { return rows + Floats{rows[2], rows[3], rows[2], rows[3]}; }

/// A row of two floats, as one word.
double row_of(const float* x, std::int64_t i) {
  using Word = double __attribute__((may_alias, aligned(4)));  // memcpy costs one more instruction.
  return reinterpret_cast<const Word*>(x)[i];
}

template <class Wide>
void store_four_rows(float* x, std::int64_t i, Wide rows) {
  prefetch(x, 2 * (i + kRowsAhead / 4));
  rows.store_at(x + 2 * i);
}

/// For four rows, the value that each has in `values`, in both columns.
template <class Wide>
Wide per_row(Span<const float> values, std::int64_t i) {
  return Wide::each_twice(load<Floats>(values.data + i));
}

/// The sum of weights[k] (own - x[to[k]]) over k < count <= 8, in four parts.
template <class Wide>
Wide eight_terms(const Index* to, const float* weights, std::int64_t count, Wide own,
                 const float* x) {
  static_assert(std::endian::native == std::endian::little);  // Indices are loaded in pairs.
  const auto four_rows = [&](int k) {
    const auto low = load<std::uint64_t>(to + k);
    const auto high = load<std::uint64_t>(to + k + 4);
    const auto row = [&](std::uint64_t i) { return row_of(x, static_cast<std::uint32_t>(i)); };
    return Wide::of(row(low), row(low >> 32), row(high), row(high >> 32));
  };
  const Wide w = Wide::masked(weights, cpu::mask_of(4 * count));
  return (own - four_rows(0)) * w.lowers_twice() + (own - four_rows(2)) * w.uppers_twice();
}

/// The same over row i.
template <class Wide>
Wide row_terms(const GraphSpans& graph, const float* x, std::int64_t i, double own_row) {
  const Wide own = Wide::of(own_row, own_row, own_row, own_row);
  const Index* to = graph.neighbours.data + graph.offsets[i];
  const float* weights = graph.weights.data + graph.offsets[i];
  const std::int64_t count = std::int64_t{graph.offsets[i + 1]} - graph.offsets[i];
  if (count <= 8) [[likely]] {
    return eight_terms(to, weights, count, own, x);
  }
  Wide sum;
  for (std::int64_t k = 0; k < count; k += 8) {
    sum = sum + eight_terms(to + k, weights + k, std::min<std::int64_t>(count - k, 8), own, x);
  }
  return sum;
}

/// Calls finish(i, products) for rows i to i + 3, and leaves the last few rows to the kernel.
/// Without `excess` the products are minus the plain ones. Returns the sum of what both return.
template <bool kHasExcess, class Kernel, class Finish>
Sum<1> sum_rows(const Kernel& kernel, GraphSpans matrix, const float* vector, Index begin,
                Index end, const Finish& finisher) {
  constexpr bool kReduces = !std::is_void_v<decltype(kernel(0))>;
  const Index padded = end_of_padded_rows(matrix.offsets, matrix.weights.size, begin, end);
  const Index last = padded - (padded - begin) % 4;
  Sum<1> total;
  cpu::run_widest([&](auto in_one_register) {
    using Wide = cpu::Wide<Floats, decltype(in_one_register)::value>;
    // Copies, which the stores cannot alias.
    const GraphSpans graph = matrix;
    const float* const x = vector;
    const Finish finish = finisher;
    Doubles sums{};
    for (std::int64_t i = begin, stop = last; i < stop; i += 4) {
      for (const std::int64_t ahead : {kEntriesAhead, kEntriesAhead + 16}) {
        prefetch(graph.neighbours.data, graph.offsets[i] + ahead);
        prefetch(graph.weights.data, graph.offsets[i] + ahead);
      }
      if (kHasExcess) prefetch(x, 2 * (i + kRowsAhead));
      const auto terms_of = [&](std::int64_t row) {
        return row_terms<Wide>(graph, x, row, kHasExcess ? row_of(x, row) : 0);
      };
      Wide products =
          Wide::sums_of_words({terms_of(i), terms_of(i + 1), terms_of(i + 2), terms_of(i + 3)});
      if (kHasExcess) products = products + Wide::at(x + 2 * i) * per_row<Wide>(graph.excess, i);
      if constexpr (kReduces) {
        const Floats both = fold(finish(i, products).sum_of_halves());
        sums += Doubles{both[0], both[1]};
      } else {
        finish(i, products);
      }
    }
    total.value[0] = sums[0] + sums[1];
  });
  for (Index i = last; i < end; ++i) {
    if constexpr (kReduces) {
      total.combine(kernel(i));
    } else {
      kernel(i);
    }
  }
  return total;
}

}  // namespace

void run_tuned(const CycleResidual<2>& kernel, Index begin, Index end) {
  const auto finish = [kernel]<class Wide>(std::int64_t i, Wide products) {
    const auto smoother = load<Floats>(kernel.smoother.data + i);
    const Wide inverse = Wide::each_twice(smoother > 0 ? 1 / smoother : 0);
    store_four_rows(kernel.residual.data, i,
                    Wide::at(kernel.start.data + 2 * i) * inverse - products);
  };
  sum_rows<true>(kernel, kernel.graph, kernel.start.data, begin, end, finish);
}

void run_tuned(const FinishCycle<2>& kernel, Index begin, Index end) {
  const auto finish = [kernel]<class Wide>(std::int64_t i, Wide products) {
    const Wide step =
        Wide::at(kernel.start.data + 2 * i) - products * per_row<Wide>(kernel.smoother, i);
    store_four_rows(kernel.start.data, i, Wide::at(kernel.x.data + 2 * i) + step);
  };
  sum_rows<true>(kernel, kernel.graph, kernel.x.data, begin, end, finish);
}

void run_tuned(const RestrictResidual<2>& kernel, Index begin, Index end) {
  const ChildSpans& children = kernel.children;
  const auto finish = [kernel]<class Wide>(std::int64_t c, Wide negated) {
    store_four_rows(kernel.coarse_start.data, c,
                    Wide{} - negated * per_row<Wide>(kernel.coarse_smoother, c));
  };
  sum_rows<false>(kernel, {children.offsets, children.vertices, children.weights, {}},
                  kernel.residual.data, begin, end, finish);
}

Sum<1> run_tuned(const PlaneProduct& kernel, Index begin, Index end) {
  const auto finish = [kernel]<class Wide>(std::int64_t i, Wide products) {
    const Wide terms = Wide::at(kernel.p.data + 2 * i) * products;
    store_four_rows(kernel.q.data, i, products);
    return terms;
  };
  return sum_rows<true>(kernel, kernel.graph, kernel.p.data, begin, end, finish);
}

void run_tuned(const AddCorrection<2>& kernel, Index begin, Index end) {
  const auto [parents, coarse, start, x] = kernel;
  const auto two_parents = [rows = coarse.data](const Index* to) {
    return reinterpret_cast<Floats>(Doubles{row_of(rows, to[0]), row_of(rows, to[1])});
  };
  for (Index i = begin; i < end; ++i) {
    const auto w = load<Floats>(parents[i].weight);
    const Floats sum = fold(two_parents(parents[i].vertex) * cpu::lower_twice(w) +
                            two_parents(parents[i].vertex + 2) * cpu::upper_twice(w));
    store_row<2>(x, i, Lanes<float>{sum[0], sum[1]} + load_row<2, float>(start, i));
  }
}

void run_tuned(const MultiplyCsr<2>& kernel, Index begin, Index end) {
  const Index last =
      end_of_padded_rows(kernel.matrix.offsets, kernel.matrix.values.size, begin, end);
  cpu::run_widest([&](auto in_one_register) {
    using Wide = cpu::Wide<Doubles, decltype(in_one_register)::value>;
    const CsrSpans matrix = kernel.matrix;
    const double* const x = kernel.x.data;
    double* const y = kernel.y.data;
    const auto four_terms = [&](std::int64_t k, const char* mask) {
      const auto row = [&](int j) {
        return load<Doubles>(x + 2 * std::int64_t{matrix.columns[k + j]});
      };
      const Wide values = Wide::masked(matrix.values.data + k, mask);
      return Wide::of(row(0), row(2)) * values.lowers_twice() +
             Wide::of(row(1), row(3)) * values.uppers_twice();
    };
    for (std::int64_t i = begin, stop = last; i < stop; ++i) {
      std::int64_t k = matrix.offsets[i];
      const std::int64_t row_end = matrix.offsets[i + 1];
      prefetch(matrix.columns.data, k + kEntriesAhead);
      prefetch(matrix.values.data, k + kEntriesAhead);
      prefetch(x, 2 * (i + kRowsAhead));
      prefetch(y, 2 * (i + kRowsAhead / 4));
      Wide sum;
      do {
        const char* mask = cpu::mask_of(8 * std::min<std::int64_t>(row_end - k, 8));
        sum = sum + four_terms(k, mask) + four_terms(k + 4, mask + 32);
        k += 8;
      } while (k < row_end);
      cpu::store(y + 2 * i, sum.sum_of_halves());
    }
  });
  for (Index i = last; i < end; ++i) kernel(i);
}

}  // namespace conformesh::kernels

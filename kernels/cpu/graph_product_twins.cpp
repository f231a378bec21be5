// Sparse products with two columns, eight entries at a time.
//
// Rows are short and of unpredictable length, so the plain loop spends half its time on its own
// branch. Here a row reads on into the next and masks the weights that are not its own. The
// scattered loads then set the pace, so vectors wider than 16 bytes gain nothing.
#include <algorithm>
#include <cstring>

#include "kernels/solve/cycle.hpp"
#include "kernels/solve/plane_solver.hpp"

namespace conformesh::kernels {
namespace {

/// Two rows of a vector with two columns.
using TwoRows = float __attribute__((vector_size(16)));
using FourIndices = Index __attribute__((vector_size(16)));

TwoRows load_two_rows(const float* x, Index i, Index j) {
  using TwoWords = double __attribute__((vector_size(16)));
  double first;
  double second;
  std::memcpy(&first, x + 2 * std::int64_t{i}, sizeof first);
  std::memcpy(&second, x + 2 * std::int64_t{j}, sizeof second);
  return reinterpret_cast<TwoRows>(TwoWords{first, second});
}

Lanes<float> sum_of(TwoRows rows) {
  const TwoRows sum = rows + TwoRows{rows[2], rows[3], rows[2], rows[3]};
  return {sum[0], sum[1]};
}

/// The sum of weights[k] (own - x[to[k]]) over k < min(count, 4), in two halves.
inline TwoRows four_terms(const Index* to, const float* weights, Index count, TwoRows own,
                          const float* x) {
  FourIndices bits;
  std::memcpy(&bits, weights, sizeof bits);
  const auto w = reinterpret_cast<TwoRows>(bits & (FourIndices{0, 1, 2, 3} < count));
  return (own - load_two_rows(x, to[0], to[1])) * TwoRows{w[0], w[0], w[1], w[1]} +
         (own - load_two_rows(x, to[2], to[3])) * TwoRows{w[2], w[2], w[3], w[3]};
}

/// Calls finish(i, sum) for the rows that may be read past their end, and plain(i) for the rest.
/// Without `excess` the sum is minus the plain product.
template <bool kHasExcess, class Finish, class Plain>
void sum_rows(GraphSpans graph, const float* x, Index begin, Index end, Finish finish,
              const Plain& plain) {
  Index safe_end = end;
  while (safe_end > begin && graph.offsets[safe_end] + 8 > graph.weights.size) --safe_end;
  const std::int64_t ahead = std::min<std::int64_t>(256, graph.weights.size - graph.offsets[end]);
  for (Index i = begin; i < safe_end; ++i) {
    const TwoRows own = kHasExcess ? load_two_rows(x, i, i) : TwoRows{};
    TwoRows sum = kHasExcess ? own * (0.5F * graph.excess[i]) : TwoRows{};
    std::int64_t k = graph.offsets[i];
    Index count = graph.offsets[i + 1] - graph.offsets[i];
    __builtin_prefetch(graph.neighbours.data + k + ahead);
    __builtin_prefetch(graph.weights.data + k + ahead);
    do {
      const Index* to = graph.neighbours.data + k;
      const float* weights = graph.weights.data + k;
      sum += four_terms(to, weights, count, own, x) +
             four_terms(to + 4, weights + 4, count - 4, own, x);
      k += 8;
      count -= 8;
    } while (count > 0);
    finish(i, sum_of(sum));
  }
  for (Index i = safe_end; i < end; ++i) plain(i);
}

}  // namespace

void run_tuned(const CycleResidual<2>& kernel, Index begin, Index end) {
  const auto finish = [kernel](Index i, Lanes<float> product) { kernel.finish(i, product); };
  sum_rows<true>(kernel.graph, kernel.start.data, begin, end, finish, kernel);
}

void run_tuned(const FinishCycle<2>& kernel, Index begin, Index end) {
  const auto finish = [kernel](Index i, Lanes<float> product) { kernel.finish(i, product); };
  sum_rows<true>(kernel.graph, kernel.x.data, begin, end, finish, kernel);
}

void run_tuned(const RestrictResidual<2>& kernel, Index begin, Index end) {
  const ChildSpans& children = kernel.children;
  const auto finish = [kernel](Index c, Lanes<float> negated) { kernel.finish(c, negated * -1); };
  sum_rows<false>({children.offsets, children.vertices, children.weights, {}}, kernel.residual.data,
                  begin, end, finish, kernel);
}

Sum<1> run_tuned(const PlaneProduct& kernel, Index begin, Index end) {
  Sum<1> total;
  sum_rows<true>(
      kernel.graph, kernel.p.data, begin, end,
      [kernel, &total](Index i, Lanes<float> product) { total.combine(kernel.finish(i, product)); },
      [&](Index i) { total.combine(kernel(i)); });
  return total;
}

void run_tuned(const AddCorrection<2>& kernel, Index begin, Index end) {
  const auto [parents, coarse, start, x] = kernel;
  for (Index i = begin; i < end; ++i) {
    const Index* to = parents[i].vertex;
    TwoRows w;
    std::memcpy(&w, parents[i].weight, sizeof w);
    const TwoRows sum = load_two_rows(coarse.data, to[0], to[1]) * TwoRows{w[0], w[0], w[1], w[1]} +
                        load_two_rows(coarse.data, to[2], to[3]) * TwoRows{w[2], w[2], w[3], w[3]};
    store_row<2>(x, i, sum_of(sum) + load_row<2, float>(start, i));
  }
}

}  // namespace conformesh::kernels

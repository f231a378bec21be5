// Products of a graph with two columns, eight edges at a time.
//
// Rows are short and of unpredictable length, so the plain loop spends half its time on its own
// branch. Here a row reads on into the next and masks the weights that are not its own. Vectors of
// 16 bytes already reach the speed of memory, and give the same bits on every processor.
#include <cstring>

#include "kernels/solve/cycle.hpp"
#include "kernels/solve/plane_solver.hpp"

namespace conformesh::kernels {
namespace {

using FourFloats = float __attribute__((vector_size(16)));
using FourIndices = Index __attribute__((vector_size(16)));
using TwoRows = double __attribute__((vector_size(16)));

FourFloats load_two_rows(const float* x, Index i, Index j) {
  double first;
  double second;
  std::memcpy(&first, x + 2 * std::int64_t{i}, sizeof first);
  std::memcpy(&second, x + 2 * std::int64_t{j}, sizeof second);
  return reinterpret_cast<FourFloats>(TwoRows{first, second});
}

/// The terms of edges k ... k + 3 that come before `end`, as two partial sums.
inline FourFloats four_edges(const GraphSpans& graph, const float* x, FourFloats own, Index k,
                             Index end) {
  FourIndices bits;
  std::memcpy(&bits, graph.weights.data + k, sizeof bits);
  const auto w = reinterpret_cast<FourFloats>(bits & (FourIndices{0, 1, 2, 3} < end - k));
  const Index* to = graph.neighbours.data + k;
  return (own - load_two_rows(x, to[0], to[1])) * FourFloats{w[0], w[0], w[1], w[1]} +
         (own - load_two_rows(x, to[2], to[3])) * FourFloats{w[2], w[2], w[3], w[3]};
}

/// Calls finish(i, row i of A x) for each row.
template <class Finish>
void for_each_product(GraphSpans graph, Span<const float> x, Index begin, Index end,
                      const Finish& finish) {
  Index i = begin;
  for (; i < end && graph.offsets[i + 1] + 8 <= graph.weights.size; ++i) {
    const FourFloats own = load_two_rows(x.data, i, i);
    const Index row_end = graph.offsets[i + 1];
    FourFloats sum = own * (0.5F * graph.excess[i]);
    Index k = graph.offsets[i];
    do {
      sum += four_edges(graph, x.data, own, k, row_end) +
             four_edges(graph, x.data, own, k + 4, row_end);
      k += 8;
    } while (k < row_end);
    finish(i, Lanes<float>{sum[0] + sum[2], sum[1] + sum[3]});
  }
  for (; i < end; ++i) finish(i, graph.apply<2, float>(x, i));
}

}  // namespace

void run_tuned(const CycleResidual<2>& kernel, Index begin, Index end) {
  for_each_product(kernel.graph, kernel.start, begin, end,
                   [kernel](Index i, Lanes<float> product) { kernel.finish(i, product); });
}

void run_tuned(const FinishCycle<2>& kernel, Index begin, Index end) {
  for_each_product(kernel.graph, kernel.x, begin, end,
                   [kernel](Index i, Lanes<float> product) { kernel.finish(i, product); });
}

Sum<1> run_tuned(const PlaneProduct& kernel, Index begin, Index end) {
  Sum<1> total;
  for_each_product(kernel.graph, kernel.p, begin, end, [kernel, &total](Index i, Lanes<float> q) {
    total.combine(kernel.finish(i, q));
  });
  return total;
}

}  // namespace conformesh::kernels

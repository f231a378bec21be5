#include "maps/teichmuller/anderson.hpp"

#include <numeric>

#include "device/algorithms.hpp"
#include "kernels/operators/vector_steps.hpp"
#include "kernels/solve/krylov.hpp"
#include "solve/dense.hpp"

namespace conformesh {

double Anderson::advance(Span<double> x, Span<const double> g_of_x) {
  constexpr std::size_t kDepth = 5;
  steps_.insert(steps_.begin(), Step{clone(device_, g_of_x), filled(device_, x.size, 0.0), {}});
  if (steps_.size() > kDepth + 1) steps_.pop_back();
  Step& latest = steps_.front();
  launch(device_, x.size, kernels::AddWeightedDifference{1, g_of_x, x, latest.change});
  for (const Step& step : steps_) {
    latest.products.push_back(
        reduce(device_, x.size, kernels::DotProduct{latest.change, step.change}).value[0]);
  }
  const double change2 = latest.products[0];
  // A change that has doubled shows that the history misleads.
  if (change2 == 0 || (steps_.size() > 1 && change2 > 4 * steps_[1].products[0])) steps_.resize(1);

  copy(device_, g_of_x, x);
  if (steps_.size() > 1) {
    const std::vector<double> weights = mixing_weights();
    for (std::size_t i = 1; i < steps_.size(); ++i) {
      launch(device_, x.size,
             kernels::AddWeightedDifference{weights[i], steps_[i].value, g_of_x, x});
    }
  }
  return std::sqrt(change2);
}

std::vector<double> Anderson::mixing_weights() const {
  const int count = static_cast<int>(steps_.size());
  std::vector<double> scales;
  scales.reserve(count);
  for (const Step& step : steps_) scales.push_back(1 / std::sqrt(step.products[0]));
  DenseMatrix gram(count, count);
  for (int i = 0; i < count; ++i) {
    for (int j = i; j < count; ++j) {
      gram(i, j) = gram(j, i) = scales[i] * scales[j] * steps_[i].products[j - i];
    }
    gram(i, i) += 1e-8;
  }
  std::vector<double> weights = solve_dense(gram, scales);
  const double total = std::inner_product(weights.begin(), weights.end(), scales.begin(), 0.0);
  for (int i = 0; i < count; ++i) weights[i] *= scales[i] / total;
  return weights;
}

}  // namespace conformesh

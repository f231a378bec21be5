#include "maps/teichmuller/anderson.hpp"

#include <algorithm>
#include <cmath>

#include "solve/dense.hpp"

namespace conformesh {

double Anderson::advance(std::vector<double>& x, const std::vector<double>& g_of_x) {
  constexpr int kDepth = 5;
  const int size = static_cast<int>(x.size());
  Step latest{g_of_x, g_of_x};
  for (int i = 0; i < size; ++i) {
    latest.change[i] -= x[i];
    latest.length = std::hypot(latest.length, latest.change[i]);
  }
  // A change that has doubled shows that the history misleads.
  if (!steps_.empty() && latest.length > 2 * steps_.front().length) steps_.clear();
  const int depth = std::min({kDepth, size, static_cast<int>(steps_.size())});
  steps_.resize(depth);

  x = g_of_x;
  if (depth > 0) {
    DenseMatrix differences(size, depth);
    for (int i = 0; i < size; ++i) {
      for (int k = 0; k < depth; ++k) differences(i, k) = latest.change[i] - steps_[k].change[i];
    }
    const std::vector<double> weights = least_squares(differences, latest.change);
    for (int i = 0; i < size; ++i) {
      for (int k = 0; k < depth; ++k) x[i] += weights[k] * (steps_[k].value[i] - g_of_x[i]);
    }
  }
  steps_.insert(steps_.begin(), latest);
  return latest.length;
}

}  // namespace conformesh

#pragma once

#include <vector>

namespace conformesh {

/// Anderson acceleration of an iteration x -> g(x): the next x is the affine combination of the
/// last few g(x) whose changes g(x) - x cancel best.
class Anderson {
 public:
  /// Replaces x by the next iterate, and returns |g(x) - x|.
  double advance(std::vector<double>& x, const std::vector<double>& g_of_x);

 private:
  struct Step {
    std::vector<double> value;
    std::vector<double> change;
    double length = 0;  ///< Of the change.
  };

  std::vector<Step> steps_;  ///< The latest first.
};

}  // namespace conformesh

#pragma once

#include <vector>

#include "device/array.hpp"

namespace conformesh {

/// Anderson acceleration of an iteration x -> g(x): the next x is the affine combination of the
/// last few g(x) whose changes g(x) - x cancel best.
class Anderson {
 public:
  explicit Anderson(Device& device) : device_(device) {}

  /// Replaces x by the next iterate, and returns |g(x) - x|.
  double advance(Span<double> x, Span<const double> g_of_x);

 private:
  struct Step {
    Array<double> value;
    Array<double> change;
    std::vector<double> products;  ///< Of `change` with itself, the one before, and so on.
  };

  std::vector<double> mixing_weights() const;

  Device& device_;
  std::vector<Step> steps_;  ///< The latest first.
};

}  // namespace conformesh

// Values that a reduction kernel returns. A default-constructed one is the identity, and
// combine() folds another in. A kernel may return any struct of its own with these two traits,
// aligned to at least 4 bytes.
#pragma once

#include <cmath>

#include "kernels/core/kernel.hpp"

namespace conformesh {

template <int N>
struct Sum {
  double value[N] = {};

  CONFORMESH_HD void combine(const Sum& other) {
    for (int k = 0; k < N; ++k) value[k] += other.value[k];
  }
};

/// The smallest value and its item; the lowest item wins a tie.
struct ArgMin {
  double value = HUGE_VAL;
  Index item = kNone;

  CONFORMESH_HD void combine(const ArgMin& other) {
    const bool lower_item = other.item != kNone && (item == kNone || other.item < item);
    if (other.value < value || (other.value == value && lower_item)) *this = other;
  }
};

}  // namespace conformesh

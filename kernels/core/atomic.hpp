// Integer atomics for kernels. There are none for floating point, whose sums depend on the order.
#pragma once

#include "kernels/core/kernel.hpp"

namespace conformesh {

/// Returns the old value, which depends on the order of items: sort whatever it places.
CONFORMESH_HD inline Index atomic_add(Index& target, Index value) {
#ifdef __CUDA_ARCH__
  return atomicAdd(&target, value);
#else
  return __atomic_fetch_add(&target, value, __ATOMIC_RELAXED);
#endif
}

CONFORMESH_HD inline void atomic_min(Index& target, Index value) {
#ifdef __CUDA_ARCH__
  atomicMin(&target, value);
#else
  Index seen = __atomic_load_n(&target, __ATOMIC_RELAXED);
  while (value < seen && !__atomic_compare_exchange_n(&target, &seen, value, true, __ATOMIC_RELAXED,
                                                      __ATOMIC_RELAXED)) {
  }
#endif
}

/// Any number of items may raise one flag.
CONFORMESH_HD inline void raise_flag(std::uint8_t& flag) {
#ifdef __CUDA_ARCH__
  flag = 1;
#else
  __atomic_store_n(&flag, 1, __ATOMIC_RELAXED);
#endif
}

}  // namespace conformesh

// The only __global__ functions of the library. Each runs in blocks of kBlockSize threads. The
// launch bounds ask for only one block at a time, or ptxas would spill registers to fit in more.
#pragma once

#include "kernels/cuda/compiled.hpp"

namespace conformesh::cuda {

/// One thread for each item. As a grid constant the kernel is not copied to each thread's stack.
template <class Kernel>
__global__ void __launch_bounds__(kBlockSize, 1)
    run_items(const __grid_constant__ Kernel kernel, Index count) {
  const unsigned item = blockIdx.x * kBlockSize + threadIdx.x;
  if (item < static_cast<unsigned>(count)) kernel(static_cast<Index>(item));
}

/// Combines the totals of a block's threads in a fixed tree, and stores the outcome.
template <class Result>
__device__ void store_block_total(Result& total, Result* out) {
  // Bytes, since shared memory may hold no type with a constructor.
  alignas(Result) __shared__ unsigned char bytes[kBlockSize / 2 * sizeof(Result)];
  auto* const handed_down = reinterpret_cast<Result*>(bytes);
  const unsigned thread = threadIdx.x;
  for (unsigned half = kBlockSize / 2; half > 0; half /= 2) {
    if (thread >= half && thread < 2 * half) handed_down[thread - half] = total;
    __syncthreads();
    if (thread < half) total.combine(handed_down[thread]);
    __syncthreads();
  }
  if (thread == 0) *out = total;
}

/// Writes one partial result for each block. The order depends on the count and the grid alone.
template <class Kernel>
__global__ void __launch_bounds__(kBlockSize, 1)
    reduce_items(const __grid_constant__ Kernel kernel, Index count, ResultOf<Kernel>* partials) {
  ResultOf<Kernel> total{};
  for (unsigned item = blockIdx.x * kBlockSize + threadIdx.x; item < static_cast<unsigned>(count);
       item += gridDim.x * kBlockSize) {
    total.combine(kernel(static_cast<Index>(item)));
  }
  store_block_total(total, partials + blockIdx.x);
}

/// Runs as a single block.
template <class Result>
__global__ void __launch_bounds__(kBlockSize, 1)
    reduce_partials(const Result* partials, Index count, Result* result) {
  Result total{};
  for (unsigned i = threadIdx.x; i < static_cast<unsigned>(count); i += kBlockSize) {
    total.combine(partials[i]);
  }
  store_block_total(total, result);
}

}  // namespace conformesh::cuda

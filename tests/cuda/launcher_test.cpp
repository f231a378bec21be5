// Runs the source of the __global__ functions on the host, with a thread for each CUDA thread.
#include <gtest/gtest.h>
#include <pthread.h>

#include <thread>

#include "kernels/core/elementwise.hpp"
#include "kernels/cuda/compiled.hpp"

namespace {

struct Coordinate {
  unsigned x;
};
thread_local Coordinate threadIdx, blockIdx, gridDim;
pthread_barrier_t block_barrier;

}  // namespace

#undef __global__
#undef __device__
#undef __shared__
#undef __grid_constant__
#undef __launch_bounds__
#define __global__
#define __device__
#define __shared__ static
#define __grid_constant__
#define __launch_bounds__(...)
#define __syncthreads() pthread_barrier_wait(&block_barrier)
#include "kernels/cuda/launcher.cuh"

namespace conformesh::cuda {
namespace {

/// Runs the blocks one after another, since they have one shared memory between them.
void emulate_grid(unsigned blocks, FunctionRef<void()> function) {
  pthread_barrier_init(&block_barrier, nullptr, kBlockSize);
  std::vector<std::thread> threads(kBlockSize);
  for (unsigned thread = 0; thread < kBlockSize; ++thread) {
    threads[thread] = std::thread([=] {
      for (unsigned block = 0; block < blocks; ++block) {
        threadIdx = {thread};
        blockIdx = {block};
        gridDim = {blocks};
        function();
        __syncthreads();
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  pthread_barrier_destroy(&block_barrier);
}

TEST(GpuLauncher, RunsEachItemAndNoMore) {
  std::vector<Index> values(400, -1);
  emulate_grid(3, [&] { run_items(kernels::Iota{{values.data(), 400}}, 257); });
  for (Index i = 0; i < 400; ++i) ASSERT_EQ(values[i], i < 257 ? i : -1);
}

TEST(GpuLauncher, ReducesEachItemOnce) {
  std::vector<Index> squares(1001);
  for (Index i = 0; i < 1001; ++i) squares[i] = (i + 1) * (i + 1);
  const kernels::TotalCount kernel{{squares.data(), 1001}};
  for (const Index n : {0, 129, 1001}) {
    Sum<1> partials[2] = {{{NAN}}, {{NAN}}}, total{{NAN}};
    emulate_grid(2, [&] { reduce_items(kernel, n, partials); });
    emulate_grid(1, [&] { reduce_partials(partials, 2, &total); });
    EXPECT_EQ(total.value[0], n * (n + 1.0) * (2 * n + 1) / 6);
  }
}

TEST(GpuLauncher, FinishesMorePartialsThanThreads) {
  std::vector<ArgMin> partials(300);
  for (Index i = 0; i < 300; ++i) partials[i] = {i == 299 || i == 200 ? 1.0 : 2.0, i};
  ArgMin least;
  emulate_grid(1, [&] { reduce_partials(partials.data(), 300, &least); });
  EXPECT_EQ(least.item, 200);
}

}  // namespace
}  // namespace conformesh::cuda

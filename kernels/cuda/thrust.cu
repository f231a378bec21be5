// The only use of Thrust, which is slow to compile. Its floating-point sums are not repeatable, so
// it only sorts and scans integers.
#include <thrust/scan.h>
#include <thrust/sort.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include "kernels/cuda/compiled.hpp"

namespace conformesh::cuda {
namespace {

/// Takes Thrust's scratch memory from the job's pool. Releases are ordered on the same stream.
struct ScratchAllocator {
  using value_type = char;
  Device& device;

  char* allocate(std::ptrdiff_t bytes) { return static_cast<char*>(device.allocate(bytes)); }
  void deallocate(char* memory, std::size_t bytes) { device.release(memory, bytes); }
};

template <class Algorithm>
cudaError_t run_thrust(Device& device, cudaStream_t stream, const Algorithm& algorithm) {
  ScratchAllocator scratch{device};
  try {
    algorithm(thrust::cuda::par_nosync(scratch).on(stream));
  } catch (const thrust::system_error& error) {
    return static_cast<cudaError_t>(error.code().value());
  }
  return cudaSuccess;
}

}  // namespace

cudaError_t thrust_sort(Device& device, cudaStream_t stream, Span<std::uint64_t> keys,
                        Span<Index> values) {
  return run_thrust(device, stream, [&](const auto& policy) {
    thrust::stable_sort_by_key(policy, keys.data, keys.data + keys.size, values.data);
  });
}

cudaError_t thrust_scan(Device& device, cudaStream_t stream, Span<Index> values) {
  const Span<std::uint32_t> words = reinterpret<std::uint32_t>(values);
  return run_thrust(device, stream, [&](const auto& policy) {
    thrust::exclusive_scan(policy, words.data, words.data + words.size, words.data, 0U);
  });
}

}  // namespace conformesh::cuda

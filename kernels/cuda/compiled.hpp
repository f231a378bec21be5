// What nvcc compiles, as the rest of the back end sees it.
#pragma once

#include <cuda_runtime_api.h>

#include "device/device.hpp"

namespace conformesh::cuda {

/// Threads in every block; a power of two.
inline constexpr unsigned kBlockSize = 128;

/// The __global__ functions of one kernel; see launcher.cuh for their parameters.
struct Entry {
  const void* items = nullptr;   ///< run_items, or for a reduction reduce_items.
  const void* finish = nullptr;  ///< reduce_partials, for a reduction.
};

/// Null functions if the kernel is not in a header under kernels/.
Entry find_entry(const KernelType& type);

/// Thrust's stable sort and scan, queued on `stream`, with scratch memory from `device`.
cudaError_t thrust_sort(Device& device, cudaStream_t stream, Span<std::uint64_t> keys,
                        Span<Index> values);
cudaError_t thrust_scan(Device& device, cudaStream_t stream, Span<Index> values);

}  // namespace conformesh::cuda

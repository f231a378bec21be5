#include "device/cuda/cuda_device.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>

#include "device/cpu_device.hpp"
#include "device/cuda/sparse_products.hpp"
#include "device/cuda/status.hpp"
#include "kernels/cuda/compiled.hpp"

namespace conformesh::cuda {
namespace {

/// Enough to fill the largest GPUs. It is a constant, so that sums do not depend on the model.
constexpr Index kMostReductionBlocks = 2048;

cudaMemPool_t create_pool(int gpu) {
  cudaMemPoolProps properties{};
  properties.allocType = cudaMemAllocationTypePinned;
  properties.location.type = cudaMemLocationTypeDevice;
  properties.location.id = gpu;
  cudaMemPool_t pool = nullptr;
  check(cudaMemPoolCreate(&pool, &properties), "cudaMemPoolCreate");
  return pool;
}

const void* address(void* const& pointer) { return static_cast<const void*>(&pointer); }

/// `parameters` holds the address of each argument. The runtime copies them before it returns.
void launch_blocks(const KernelType& type, const void* function, Index blocks, cudaStream_t stream,
                   std::initializer_list<const void*> parameters) {
  check(cudaLaunchKernel(function, dim3(blocks), dim3(kBlockSize),
                         const_cast<void**>(parameters.begin()), 0, stream),
        type.name);
}

}  // namespace

CudaDevice::CudaDevice(int gpu, const Execution& execution, WarningSink warn)
    : Device(execution.threads),
      stream_(static_cast<cudaStream_t>(execution.stream)),
      warn_(warn ? std::move(warn) : [](const std::string&) {}),
      pool_(create_pool(gpu), cudaMemPoolDestroy) {
  // By default a pool hands its free memory back at every synchronisation.
  std::uint64_t kept = UINT64_MAX;
  check(cudaMemPoolSetAttribute(pool_.get(), cudaMemPoolAttrReleaseThreshold, &kept),
        "cudaMemPoolSetAttribute");
}

// After an exception, queued kernels may still be using the caller's arrays.
CudaDevice::~CudaDevice() { remember(cudaStreamSynchronize(stream_)); }

void* CudaDevice::allocate(std::size_t bytes) {
  void* memory = nullptr;
  const cudaError_t status = cudaMallocFromPoolAsync(&memory, bytes, pool_.get(), stream_);
  if (acknowledged(status) == cudaErrorMemoryAllocation) {
    throw_gpu_memory_shortage(
        fmt::format("the {} MB that this job needs at least", 1 + ((bytes_in_use_ + bytes) >> 20)));
  }
  check(status, "cudaMallocFromPoolAsync");
  bytes_in_use_ += bytes;
  return memory;
}

void CudaDevice::release(void* memory, std::size_t bytes) noexcept {
  if (memory == nullptr) return;
  bytes_in_use_ -= bytes;
  remember(cudaFreeAsync(memory, stream_));
}

void CudaDevice::copy(void* to, const void* from, std::size_t bytes, Transfer transfer) {
  if (bytes == 0) return;
  const cudaMemcpyKind kind = transfer == Transfer::upload     ? cudaMemcpyHostToDevice
                              : transfer == Transfer::download ? cudaMemcpyDeviceToHost
                                                               : cudaMemcpyDeviceToDevice;
  check(cudaMemcpyAsync(to, from, bytes, kind, stream_), "cudaMemcpyAsync");
  // An upload waits too: if the caller's memory is pinned, the GPU reads it after the call.
  if (transfer != Transfer::within) synchronize();
}

void CudaDevice::synchronize() {
  check(cudaStreamSynchronize(stream_), "queued work");
  check(std::exchange(remembered_, cudaSuccess), "queued work");
}

void CudaDevice::run(const KernelType& type, const void* kernel, Index count, void* result) {
  const Entry entry = find_entry(type);
  if (entry.items == nullptr) throw_gpu_failure(type.name, "the kernel is not under kernels/");
  const Index covering = std::max(count - 1, 0) / Index{kBlockSize} + 1;
  if (type.result_size == 0) {
    return launch_blocks(type, entry.items, covering, stream_, {kernel, &count});
  }
  const Index blocks = std::min(covering, kMostReductionBlocks);
  if (blocks == 1)
    return launch_blocks(type, entry.items, 1, stream_, {kernel, &count, address(result)});

  Array<std::byte> storage(*this, static_cast<std::int64_t>(blocks * type.result_size));
  void* const partials = storage.span().data;
  launch_blocks(type, entry.items, blocks, stream_, {kernel, &count, address(partials)});
  launch_blocks(type, entry.finish, 1, stream_, {address(partials), &blocks, address(result)});
}

void CudaDevice::sort_by_key(Span<std::uint64_t> keys, Span<Index> values) {
  if (keys.size > 1) check(thrust_sort(*this, stream_, keys, values), "a sort");
}

void CudaDevice::exclusive_scan(Span<Index> values) {
  if (!values.empty()) check(thrust_scan(*this, stream_, values), "a scan");
}

void CudaDevice::invert(Span<double> matrix, Index rows) {
  if (rows == 0) return;
  if (!dense_) dense_ = DenseSolver::open(*this, stream_);
  if (*dense_) return (*dense_)->invert(matrix, rows);

  warn_("cuSOLVER was not found, so the CPU inverted the coarsest level; set LD_LIBRARY_PATH");
  std::vector<double> host = download(*this, matrix);
  CpuDevice(1).invert({host.data(), matrix.size}, rows);
  copy(matrix.data, host.data(), host.size() * sizeof(double), Transfer::upload);
}

SparseLibrary* CudaDevice::sparse_library() {
  if (!sparse_) sparse_ = open_cusparse(*this, stream_);
  if (!*sparse_) {
    warn_("cuSPARSE was not found, so the portable sparse products ran; set LD_LIBRARY_PATH");
  }
  return sparse_->get();
}

void CudaDevice::enter_stage(std::string_view /*name*/) noexcept {
  remember(cudaStreamSynchronize(stream_));
}

void CudaDevice::remember(cudaError_t status) noexcept {
  if (acknowledged(status) != cudaSuccess && remembered_ == cudaSuccess) remembered_ = status;
}

}  // namespace conformesh::cuda

#pragma once

#include <cuda_runtime_api.h>

#include <optional>

#include "device/cuda/dense_solver.hpp"
#include "device/gpu.hpp"
#include "device/sparse_library.hpp"

namespace conformesh::cuda {

/// One job's share of a GPU: a memory pool and library handles of its own, and the caller's stream.
class CudaDevice : public Device {
 public:
  CudaDevice(int gpu, const Execution& execution, WarningSink warn);
  ~CudaDevice() override;

  const char* name() const override { return "cuda"; }
  void* allocate(std::size_t bytes) override;
  void release(void* memory, std::size_t bytes) noexcept override;
  void copy(void* to, const void* from, std::size_t bytes, Transfer transfer) override;
  void synchronize() override;
  void run(const KernelType& type, const void* kernel, Index count, void* result) override;
  void sort_by_key(Span<std::uint64_t> keys, Span<Index> values) override;
  void exclusive_scan(Span<Index> values) override;
  void invert(Span<double> matrix, Index rows) override;
  SparseLibrary* sparse_library() override;
  /// Waits, so that each stage is charged with its own kernels.
  void enter_stage(std::string_view name) noexcept override;

 private:
  /// Keeps an error that cannot be thrown where it arises for the next synchronize().
  void remember(cudaError_t status) noexcept;

  cudaStream_t stream_;
  WarningSink warn_;
  std::unique_ptr<CUmemPoolHandle_st, cudaError_t (*)(cudaMemPool_t)> pool_;
  std::size_t bytes_in_use_ = 0;
  cudaError_t remembered_ = cudaSuccess;
  /// Opened on first use; null if the library is not installed.
  std::optional<std::unique_ptr<SparseLibrary>> sparse_;
  std::optional<std::unique_ptr<DenseSolver>> dense_;
};

}  // namespace conformesh::cuda

#include "device/cuda/status.hpp"

#include <fmt/core.h>

#include "conformesh/error.hpp"

namespace conformesh::cuda {

cudaError_t acknowledged(cudaError_t status) noexcept {
  if (status != cudaSuccess) cudaGetLastError();
  return status;
}

void check(cudaError_t status, std::string_view call) {
  if (acknowledged(status) == cudaSuccess) return;
  if (status == cudaErrorMemoryAllocation) throw_gpu_memory_shortage(call);
  throw_gpu_failure(call, cudaGetErrorString(status));
}

void throw_gpu_failure(std::string_view call, std::string_view reason) {
  throw BackendError(fmt::format("the GPU failed in {} ({}); use --backend cpu", call, reason));
}

void throw_gpu_memory_shortage(std::string_view need) {
  throw OutOfMemory(fmt::format(
      "the GPU has too little free memory for {}; use --backend cpu, or thin the cloud with --thin",
      need));
}

}  // namespace conformesh::cuda

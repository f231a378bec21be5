// Turns the status of a CUDA call into OutOfMemory or BackendError.
#pragma once

#include <cuda_runtime_api.h>

#include <string_view>

namespace conformesh::cuda {

/// Clears the runtime's record of an error, which Thrust or the caller would take for their own.
cudaError_t acknowledged(cudaError_t status) noexcept;

void check(cudaError_t status, std::string_view call);

[[noreturn]] void throw_gpu_failure(std::string_view call, std::string_view reason);
[[noreturn]] void throw_gpu_memory_shortage(std::string_view need);

}  // namespace conformesh::cuda

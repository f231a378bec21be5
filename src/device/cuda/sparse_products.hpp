#pragma once

#include <cuda_runtime_api.h>

#include "device/sparse_library.hpp"

namespace conformesh::cuda {

/// Sparse products by cuSPARSE, or null if it is not installed.
std::unique_ptr<SparseLibrary> open_cusparse(Device& device, cudaStream_t stream);

}  // namespace conformesh::cuda

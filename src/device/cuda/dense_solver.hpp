// The dense inverse by cuSOLVER.
#pragma once

#include <cuda_runtime_api.h>

#include <memory>

#include "device/device.hpp"

namespace conformesh::cuda {

class DenseSolver {
 public:
  /// Null if cuSOLVER is not installed.
  static std::unique_ptr<DenseSolver> open(Device& device, cudaStream_t stream);

  virtual ~DenseSolver() = default;
  /// As Device::invert.
  virtual void invert(Span<double> matrix, Index rows) = 0;
};

}  // namespace conformesh::cuda

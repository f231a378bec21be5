// Stands for the CUDA back end in a build without a CUDA toolkit.
#include "device/gpu.hpp"

namespace conformesh {

std::unique_ptr<Device> open_gpu(const Execution& /*execution*/,
                                 std::span<const void* const> /*callers_arrays*/,
                                 const WarningSink& /*warn*/) {
  throw NoGpu("this build has no CUDA back end; build with the CUDA toolkit, or use --backend cpu");
}

}  // namespace conformesh

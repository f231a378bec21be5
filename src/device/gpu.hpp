// The door to the CUDA back end, which needs no CUDA header.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "conformesh/error.hpp"
#include "conformesh/execution.hpp"
#include "device/device.hpp"

namespace conformesh {

/// The machine or the build has no GPU at all, as opposed to one that cannot be used.
class NoGpu : public BackendError {
 public:
  using BackendError::BackendError;
};

using WarningSink = std::function<void(std::string)>;

/// The calling thread's current GPU, working on execution.stream. Throws a BackendError that says
/// why it cannot be used, or InputError if it cannot reach one of the caller's arrays.
std::unique_ptr<Device> open_gpu(const Execution& execution,
                                 std::span<const void* const> callers_arrays = {},
                                 const WarningSink& warn = {});

}  // namespace conformesh

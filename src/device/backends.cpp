#include "device/backends.hpp"

#include "conformesh/error.hpp"
#include "device/cpu_device.hpp"

namespace conformesh {

void run_job(const Execution& execution, Memory input, FunctionRef<void(Job&)> work) {
  if (execution.backend == Backend::cuda || input == Memory::cuda) {
    throw BackendError("this build has no CUDA back end; use --backend cpu");
  }
  CpuDevice device(execution.threads);
  Job job(device, execution);
  work(job);
}

}  // namespace conformesh

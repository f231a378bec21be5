#include "device/backends.hpp"

#include <optional>

#include "device/cpu_device.hpp"
#include "device/gpu.hpp"

namespace conformesh {
namespace {

void run_on_gpu(const Execution& execution, const CallersData& data, FunctionRef<void(Job&)> work) {
  std::span<const void* const> resident;
  if (data.memory == Memory::cuda) resident = data.arrays;
  std::optional<Job> job;
  const std::unique_ptr<Device> device =
      open_gpu(execution, resident, [&](std::string message) { job->warn(std::move(message)); });
  work(job.emplace(*device, execution));
  device->synchronize();
}

/// The part of a message before its advice.
std::string cause_of(const Error& error) {
  const std::string message = error.what();
  return message.substr(0, message.find(';'));
}

}  // namespace

void run_job(const Execution& execution, const CallersData& data, FunctionRef<void(Job&)> work) {
  if (execution.backend == Backend::cpu && data.memory == Memory::cuda) {
    throw InputError("the CPU back end cannot read GPU memory; choose the CUDA back end");
  }
  if (execution.backend == Backend::cuda || data.memory == Memory::cuda) {
    return run_on_gpu(execution, data, work);
  }

  std::string warning;
  if (execution.backend == Backend::automatic) {
    try {
      return run_on_gpu(execution, data, work);
    } catch (const NoGpu&) {
      // Ignored: this is the ordinary case, which is worth no warning.
    } catch (const BackendError& error) {
      warning = "ran on the CPU, because " + cause_of(error);
    }
  }
  CpuDevice device(execution.threads);
  Job job(device, execution);
  if (!warning.empty()) job.warn(warning);
  work(job);
}

}  // namespace conformesh

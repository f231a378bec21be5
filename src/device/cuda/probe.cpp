// Decides whether the GPU can be used, and says why not.
#include <fmt/core.h>

#include "device/cuda/cuda_device.hpp"
#include "device/cuda/status.hpp"
#include "kernels/core/elementwise.hpp"
#include "kernels/cuda/compiled.hpp"

namespace conformesh {
namespace cuda {
namespace {

std::string version_text(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

int driver_version() {
  int version = 0;
  check(cudaDriverGetVersion(&version), "cudaDriverGetVersion");
  return version;
}

[[noreturn]] void throw_old_driver() {
  throw BackendError(fmt::format(
      "the NVIDIA driver is too old: it supports CUDA {}, and this build needs {}; update it, or "
      "use --backend cpu",
      version_text(driver_version()), version_text(CUDART_VERSION)));
}

/// The first call of a job. Without a driver it reports an old one, and leaves the count unset.
void require_a_gpu() {
  int count = 0;
  const cudaError_t status = acknowledged(cudaGetDeviceCount(&count));
  if (status == cudaErrorStubLibrary ||
      (status == cudaErrorInsufficientDriver && driver_version() == 0)) {
    throw NoGpu("there is no GPU: no NVIDIA driver is installed; use --backend cpu");
  }
  if (status == cudaErrorInsufficientDriver) throw_old_driver();
  if (status == cudaErrorNoDevice || (status == cudaSuccess && count == 0)) {
    throw NoGpu(
        "there is no GPU: the NVIDIA driver sees none; check CUDA_VISIBLE_DEVICES, or use "
        "--backend cpu");
  }
  check(status, "cudaGetDeviceCount");
}

int attribute_of(int gpu, cudaDeviceAttr attribute) {
  int value = 0;
  check(cudaDeviceGetAttribute(&value, attribute, gpu), "cudaDeviceGetAttribute");
  return value;
}

/// Loads one kernel, which also creates the context.
void require_code_for(int gpu) {
  cudaFuncAttributes attributes{};
  const cudaError_t status = acknowledged(
      cudaFuncGetAttributes(&attributes, find_entry(kKernelType<kernels::Iota>).items));
  if (status == cudaErrorUnsupportedPtxVersion) throw_old_driver();
  if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction) {
    throw BackendError(
        fmt::format("this build has no code for the GPU, which is sm_{0}{1}; build with "
                    "-DCMAKE_CUDA_ARCHITECTURES={0}{1}, or use --backend cpu",
                    attribute_of(gpu, cudaDevAttrComputeCapabilityMajor),
                    attribute_of(gpu, cudaDevAttrComputeCapabilityMinor)));
  }
  check(status, "loading the kernels");
}

void require_reachable(int gpu, const void* array) {
  cudaPointerAttributes attributes{};
  check(cudaPointerGetAttributes(&attributes, array), "cudaPointerGetAttributes");
  if (attributes.type == cudaMemoryTypeDevice && attributes.device != gpu) {
    throw InputError(
        fmt::format("an array is on GPU {0}, but GPU {1} is current; call "
                    "cudaSetDevice({0}) first",
                    attributes.device, gpu));
  }
  if (attributes.type == cudaMemoryTypeUnregistered || attributes.devicePointer != array) {
    throw InputError(
        "an array is host memory, but Memory::cuda was given; all arrays of a call must be in the "
        "same memory");
  }
}

}  // namespace
}  // namespace cuda

std::unique_ptr<Device> open_gpu(const Execution& execution,
                                 std::span<const void* const> callers_arrays,
                                 const WarningSink& warn) {
  cuda::require_a_gpu();
  int gpu = 0;
  cuda::check(cudaGetDevice(&gpu), "cudaGetDevice");
  cuda::require_code_for(gpu);
  if (cuda::attribute_of(gpu, cudaDevAttrMemoryPoolsSupported) == 0) {
    throw BackendError("the GPU or its driver has no stream-ordered allocation; use --backend cpu");
  }
  for (const void* array : callers_arrays) {
    if (array != nullptr) cuda::require_reachable(gpu, array);
  }
  return std::make_unique<cuda::CudaDevice>(gpu, execution, warn);
}

}  // namespace conformesh

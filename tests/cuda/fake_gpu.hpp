// The state behind the double of the CUDA runtime, cuSPARSE and cuSOLVER. The double defines
// NVIDIA's functions under their own names, so the back end runs unchanged. It computes on a
// CheckingDevice, and throws DeviceFault where a call breaks a rule of the manual.
#pragma once

#include <cuda_runtime_api.h>
#include <gtest/gtest.h>

#include <map>
#include <mutex>
#include <string>

#include "conformesh/execution.hpp"
#include "support/checking_device.hpp"

namespace conformesh {

struct FakeGpu {
  // The machine, for tests to change.
  int driver_version = CUDART_VERSION;
  int gpus = 1;
  int current_gpu = 0;  ///< All memory is on GPU 0.
  bool has_pools = true;
  bool has_libraries = true;
  cudaError_t kernel_loading = cudaSuccess;
  int failing_call = -1;  ///< The number of the call that is to fail, from 0.

  // What has happened.
  CheckingDevice device;
  std::map<std::string, int> calls;
  std::string failed_call;
  int call_count = 0;
  int open_handles = 0;  ///< Pools, library handles and descriptors.
  bool probed = false;

  std::recursive_mutex mutex;

  /// Counts a call, and says whether it is the one to fail.
  bool fails(const char* call);
  /// The real memory behind `count` elements of device memory.
  template <class T>
  T* real(const void* address, std::int64_t count) {
    return device.resolve(Span<T>{static_cast<T*>(const_cast<void*>(address)), count}).data;
  }
};

FakeGpu& fake_gpu();

/// The only stream that the calling thread may use.
cudaStream_t this_threads_stream();

void require(bool rule_holds, const char* rule);

/// Starts a function of the double: takes the lock, and returns `failure` if this call is to fail.
#define CONFORMESH_FAKE_CALL(failure)    \
  FakeGpu& gpu = fake_gpu();             \
  const std::lock_guard lock(gpu.mutex); \
  if (gpu.fails(__func__)) return failure

/// Gives each test a fresh machine, and expects all handles and memory back.
class OnFakeGpu : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  static Execution on(Backend backend) { return {backend, 1, this_threads_stream()}; }
};

}  // namespace conformesh

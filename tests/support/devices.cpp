#include "support/devices.hpp"

#include "device/cpu_device.hpp"
#include "device/gpu.hpp"
#include "support/checking_device.hpp"

namespace conformesh {

std::vector<std::string> test_device_names() {
#ifdef CONFORMESH_HAS_CUDA
  return {"cpu", "checking", "cuda"};
#else
  return {"cpu", "checking"};
#endif
}

void OnEveryDevice::SetUp() {
  if (GetParam() == "cpu") {
    device_ = std::make_unique<CpuDevice>(2);
  } else if (GetParam() == "checking") {
    device_ = std::make_unique<CheckingDevice>();
  } else {
    try {
      device_ = open_gpu({.backend = Backend::cuda, .threads = 2});
    } catch (const NoGpu& error) {
      GTEST_SKIP() << error.what();
    }
  }
  job_ = std::make_unique<Job>(*device_);
}

}  // namespace conformesh

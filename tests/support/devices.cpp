#include "support/devices.hpp"

#include "device/cpu_device.hpp"

namespace conformesh {

std::vector<std::string> test_device_names() { return {"cpu"}; }

void OnEveryDevice::SetUp() {
  device_ = std::make_unique<CpuDevice>(2);
  job_ = std::make_unique<Job>(*device_);
}

}  // namespace conformesh

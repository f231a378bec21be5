#include "support/devices.hpp"

#include "device/cpu_device.hpp"
#include "support/checking_device.hpp"

namespace conformesh {

std::vector<std::string> test_device_names() { return {"cpu", "checking"}; }

void OnEveryDevice::SetUp() {
  if (GetParam() == "cpu") {
    device_ = std::make_unique<CpuDevice>(2);
  } else {
    device_ = std::make_unique<CheckingDevice>();
  }
  job_ = std::make_unique<Job>(*device_);
}

}  // namespace conformesh

// The fixture that runs one suite on every device:
//
//   using SolverTest = OnEveryDevice;
//   CONFORMESH_ON_EVERY_DEVICE(SolverTest);
//   TEST_P(SolverTest, AgreesWithEigen) { ... device() ... job() ... }
#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <string>
#include <vector>

#include "device/job.hpp"

namespace conformesh {

std::vector<std::string> test_device_names();

class OnEveryDevice : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override;
  Device& device() { return *device_; }
  Job& job() { return *job_; }

 private:
  std::unique_ptr<Device> device_;
  std::unique_ptr<Job> job_;
};

#define CONFORMESH_ON_EVERY_DEVICE(Suite)                                     \
  INSTANTIATE_TEST_SUITE_P(On, Suite, testing::ValuesIn(test_device_names()), \
                           [](const auto& instance) { return instance.param; })

}  // namespace conformesh

// Planted faults: each test commits a mistake that the CPU forgives and a GPU does not.
#include "support/checking_device.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "device/algorithms.hpp"
#include "device/job.hpp"

namespace conformesh {
namespace planted {

/// Right only if the items run in ascending order.
struct RunningTotal {
  Span<Index> values;
  void operator()(Index i) const { values[i] += i > 0 ? values[i - 1] : 0; }
};
CONFORMESH_KERNEL(RunningTotal);

/// Right only if `totals` starts at zero.
struct Accumulate {
  Span<double> totals;
  void operator()(Index i) const { totals[i] += i; }
};
CONFORMESH_KERNEL(Accumulate);

/// Goes round the Span's own bounds check, which only some builds have.
struct CopyShifted {
  Span<Index> values;
  int from, to;
  void operator()(Index i) const { values.data[i + to] = values.data[i + from]; }
};
CONFORMESH_KERNEL(CopyShifted);

}  // namespace planted

namespace {

class PlantedFault : public testing::Test {
 protected:
  CheckingDevice device;
};
using PlantedFaultDeathTest = PlantedFault;

TEST_F(PlantedFaultDeathTest, AHostReadOfDeviceMemoryCrashes) {
  const Array<Index> values = iota(device, 10);
  device.synchronize();
  EXPECT_DEATH(std::exit(values.span()[0]), "");
}

TEST_F(PlantedFaultDeathTest, AReadOneElementPastAnArrayCrashes) {
  Array<Index> values = iota(device, 7);
  launch(device, 7, planted::CopyShifted{values, 1, 0});
  EXPECT_DEATH(device.synchronize(), "kernel CopyShifted left its arrays");
}

TEST_F(PlantedFaultDeathTest, AnArrayThatOutlivesItsDeviceAborts) {
  EXPECT_DEATH(CheckingDevice().allocate(8), "8 bytes outlive");
}

TEST_F(PlantedFault, AWriteBeforeAnArrayIsCaught) {
  Array<Index> values = iota(device, 7);
  launch(device, 7, planted::CopyShifted{values, 0, -1});
  EXPECT_THROW(device.synchronize(), DeviceFault);
}

TEST_F(PlantedFault, ACopyThatOverrunsIsCaught) {
  Array<Index> small(device, 3);
  EXPECT_THROW(copy(device, iota(device, 4), small.span()), DeviceFault);
}

TEST_F(PlantedFault, HostMemoryInAKernelIsCaught) {
  std::vector<Index> heap(5);
  Index stack[5] = {};
  EXPECT_THROW(launch(device, 5, kernels::Iota{{heap.data(), 5}}), DeviceFault);
  EXPECT_THROW(launch(device, 5, kernels::Iota{{stack, 5}}), DeviceFault);
}

TEST_F(PlantedFault, ReleasedMemoryInAKernelIsCaughtEvenAfterItsReuse) {
  const Span<Index> stale = Array<Index>(device, 5).span();
  const Array<Index> reused(device, 5);
  EXPECT_THROW(launch(device, 5, kernels::Iota{stale}), DeviceFault);
}

TEST_F(PlantedFault, AMissingSynchronisationLeavesTheOldValue) {
  const Array<Index> values = filled<Index>(device, 1, 42);
  Index seen = 0;
  device.download_later(&seen, values.span().data, sizeof seen);
  EXPECT_EQ(seen, 0);
  device.synchronize();
  EXPECT_EQ(seen, 42);
}

TEST_F(PlantedFault, UninitialisedMemoryIsPoisonEvenWhereZerosWere) {
  filled(device, 100, 0.0);
  Array<double> totals(device, 100);
  launch(device, 100, planted::Accumulate{totals});
  for (const double total : download(device, totals)) EXPECT_TRUE(std::isnan(total));
  EXPECT_TRUE(std::isnan(download(device, Array<float>(device, 3))[2]));
  EXPECT_GT(download(device, Array<Index>(device, 3))[2], 2'000'000'000);
}

TEST_F(PlantedFault, AnOrderDependentKernelGoesWrong) {
  const auto last_total = [](Device& on, Index count) {
    Array<Index> values = filled<Index>(on, count, 1);
    launch(on, count, planted::RunningTotal{values});
    return download(on, values).back();
  };
  CpuDevice one_thread(1);
  for (const Index count : {10, 1000, 100'000}) {
    EXPECT_EQ(last_total(one_thread, count), count);
    EXPECT_LT(last_total(device, count), count);
  }
}

TEST(CheckingDevice, CountsTrafficByStage) {
  CheckingDevice device;
  Job job(device);
  Array<Index> values = upload(device, std::vector<Index>(10));
  {
    const Stage stage(job, "numbering");
    launch(device, 10, kernels::Iota{values});
    EXPECT_EQ(download_one(device, values.span(), 9), 9);
  }
  EXPECT_EQ(device.total_traffic().bytes_uploaded, 40);
  const auto& [stage, traffic] = device.traffic_by_stage().at(1);
  EXPECT_EQ(stage, "numbering");
  EXPECT_EQ(traffic.launches, 1);
  EXPECT_EQ(traffic.synchronisations, 1);
  EXPECT_EQ(traffic.bytes_uploaded, 0);
  EXPECT_EQ(traffic.bytes_downloaded, 4);
  EXPECT_EQ(traffic.bytes_handed, 40);
}

}  // namespace
}  // namespace conformesh

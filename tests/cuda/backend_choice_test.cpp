#include "cuda/fake_gpu.hpp"
#include "device/algorithms.hpp"
#include "device/backends.hpp"
#include "device/gpu.hpp"

namespace conformesh {
namespace {

class BackendChoice : public OnFakeGpu {
 protected:
  /// The back end that finished a small job, and its warnings; or the error.
  static std::string outcome(Backend backend, const CallersData& data = Memory::host) {
    std::string text;
    try {
      run_job(on(backend), data, [&](Job& job) {
        EXPECT_EQ(download(job.device(), iota(job.device(), 1000)).back(), 999);
        text = job.device().name();
        for (const std::string& warning : job.warnings()) text += ": " + warning;
      });
    } catch (const Error& error) {
      text = std::string("error: ") + error.what();
    }
    return text;
  }

  static void expect_start(const std::string& text, const std::string& start) {
    EXPECT_EQ(text.substr(0, start.size()), start);
  }

  static void expect_unusable(const std::string& cause) {
    expect_start(outcome(Backend::cuda), "error: " + cause);
    expect_start(outcome(Backend::automatic), "cpu: ran on the CPU, because " + cause);
  }
};

TEST_F(BackendChoice, AutomaticTakesAUsableGpu) { EXPECT_EQ(outcome(Backend::automatic), "cuda"); }

TEST_F(BackendChoice, TheCpuBackEndNeverCallsCuda) {
  EXPECT_EQ(outcome(Backend::cpu), "cpu");
  EXPECT_EQ(fake_gpu().call_count, 0);
}

TEST_F(BackendChoice, NoDriverIsNamedAndIsNoCauseForAWarning) {
  fake_gpu().driver_version = 0;
  expect_start(outcome(Backend::cuda), "error: there is no GPU: no NVIDIA driver");
  EXPECT_EQ(outcome(Backend::automatic), "cpu");
}

TEST_F(BackendChoice, NoGpuIsNamedAndIsNoCauseForAWarning) {
  fake_gpu().gpus = 0;
  expect_start(outcome(Backend::cuda), "error: there is no GPU: the NVIDIA driver sees none");
  EXPECT_EQ(outcome(Backend::automatic), "cpu");
}

TEST_F(BackendChoice, AnOldDriverIsNamed) {
  fake_gpu().driver_version = 11040;
  expect_unusable("the NVIDIA driver is too old: it supports CUDA 11.4");
}

TEST_F(BackendChoice, ADriverTooOldForThePtxIsNamed) {
  fake_gpu().kernel_loading = cudaErrorUnsupportedPtxVersion;
  expect_unusable("the NVIDIA driver is too old");
}

TEST_F(BackendChoice, AGpuWithoutCodeIsNamed) {
  fake_gpu().kernel_loading = cudaErrorNoKernelImageForDevice;
  expect_unusable("this build has no code for the GPU, which is sm_61");
}

TEST_F(BackendChoice, AGpuWithoutPoolsIsNamed) {
  fake_gpu().has_pools = false;
  expect_unusable("the GPU or its driver has no stream-ordered allocation");
}

TEST_F(BackendChoice, TooLittleMemoryIsNamed) {
  fake_gpu().device.limit_memory(1000);
  expect_unusable("the GPU has too little free memory");
  EXPECT_THROW(open_gpu(on(Backend::cuda))->allocate(2000), OutOfMemory);
}

TEST_F(BackendChoice, ErrorsOfTheInputAreNotRetriedOnTheCpu) {
  int runs = 0;
  const auto fail = [&](Job&) {
    ++runs;
    throw ComputeError("no surface");
  };
  EXPECT_THROW(run_job(on(Backend::automatic), Memory::host, fail), ComputeError);
  EXPECT_EQ(runs, 1);
}

TEST_F(BackendChoice, DataOnTheGpuNeverGoesToTheCpu) {
  const Array<Index> resident(fake_gpu().device, 4);
  const CallersData data(Memory::cuda, {resident.span().data});
  EXPECT_EQ(outcome(Backend::automatic, data), "cuda");
  expect_start(outcome(Backend::cpu, data), "error: the CPU back end cannot read GPU memory");
  fake_gpu().device.limit_memory(1000);
  expect_start(outcome(Backend::automatic, data), "error: the GPU has too little free memory");
}

TEST_F(BackendChoice, MisplacedArraysAreRefused) {
  const Index on_host = 0;
  expect_start(outcome(Backend::cuda, {Memory::cuda, {&on_host}}), "error: an array is host");
  const Array<Index> resident(fake_gpu().device, 4);
  fake_gpu().gpus = 2;
  fake_gpu().current_gpu = 1;
  expect_start(outcome(Backend::cuda, {Memory::cuda, {resident.span().data}}),
               "error: an array is on GPU 0, but GPU 1 is current");
}

}  // namespace
}  // namespace conformesh

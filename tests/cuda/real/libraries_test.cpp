// The back end with NVIDIA's own libraries, which every other test in this folder replaces.
#include <gtest/gtest.h>
#include <link.h>

#include "device/algorithms.hpp"
#include "device/backends.hpp"
#include "device/cpu_device.hpp"
#include "device/cuda/dense_solver.hpp"
#include "device/cuda/sparse_products.hpp"
#include "device/gpu.hpp"
#include "kernels/cuda/compiled.hpp"

namespace conformesh {
namespace {

/// Collected before any test opens a library.
const std::string libraries_at_start = [] {
  std::string names;
  const auto add = [](dl_phdr_info* library, std::size_t, void* list) {
    *static_cast<std::string*>(list) += library->dlpi_name;
    return 0;
  };
  dl_iterate_phdr(add, &names);
  return names;
}();

TEST(CudaBuild, AProgramStartsWithoutAnyCudaLibrary) {
  EXPECT_NE(libraries_at_start.find("/libc."), std::string::npos);
  EXPECT_EQ(libraries_at_start.find("/libcu"), std::string::npos) << libraries_at_start;
}

TEST(CudaBuild, KernelsAreFoundByName) {
  const cuda::Entry plain = cuda::find_entry(kKernelType<kernels::Iota>);
  const cuda::Entry reduction = cuda::find_entry(kKernelType<kernels::TotalCount>);
  EXPECT_TRUE(plain.items != nullptr && plain.finish == nullptr);
  EXPECT_TRUE(reduction.items != nullptr && reduction.finish != nullptr);
  EXPECT_EQ(cuda::find_entry({"NoSuchKernel"}).items, nullptr);
}

// Only a missing library or function gives null. Without a GPU, creating the handle then throws.
TEST(CudaBuild, SlowEveryImportedFunctionExists) {
  CpuDevice device(1);
  const auto is_found = [&](const auto& open) {
    try {
      return open(device, nullptr) != nullptr;
    } catch (const BackendError&) {
      return true;
    }
  };
  EXPECT_TRUE(is_found(cuda::open_cusparse));
  EXPECT_TRUE(is_found(cuda::DenseSolver::open));
}

TEST(RealGpu, IsChosenAutomatically) {
  std::string chosen;
  run_job({}, Memory::host, [&](Job& job) {
    chosen = job.device().name();
    EXPECT_EQ(download(job.device(), iota(job.device(), 3)), (std::vector<Index>{0, 1, 2}));
  });
  try {
    open_gpu({});
  } catch (const NoGpu& error) {
    EXPECT_EQ(chosen, "cpu");
    GTEST_SKIP() << error.what();
  }
  EXPECT_EQ(chosen, "cuda");
}

}  // namespace
}  // namespace conformesh

#include "cuda/fake_gpu.hpp"
#include "device/algorithms.hpp"
#include "device/backends.hpp"
#include "device/gpu.hpp"
#include "device/sparse_library.hpp"

namespace conformesh {
namespace {

using CudaDevice = OnFakeGpu;
using Indices = std::vector<Index>;
using Doubles = std::vector<double>;

/// Multiplies by [1 0 2; 0 3 0].
void expect_sparse_products(Device& device) {
  const Array<Index> offsets = upload(device, Indices{0, 2, 3});
  const Array<Index> indices = upload(device, Indices{0, 2, 1});
  const Array<double> values = upload(device, Doubles{1, 2, 3});
  const auto product = device.sparse_library()->prepare({2, 3, offsets, indices, values}, 2);
  const Array<double> x = upload(device, Doubles{1, 10, 2, 20, 3, 30});
  Array<double> y(device, 4);
  product->apply(1, x, 0, y);
  EXPECT_EQ(download(device, y), (Doubles{7, 70, 6, 60}));
  product->apply(-1, x, 3, y);
  EXPECT_EQ(download(device, y), (Doubles{14, 140, 12, 120}));
}

void expect_inverse(Device& device) {
  Array<double> matrix = upload(device, Doubles{0, 2, 4, 1});
  device.invert(matrix, 2);
  EXPECT_EQ(download(device, matrix), (Doubles{-0.125, 0.25, 0.5, 0}));
}

void expect_sort_and_scan(Device& device) {
  Array<std::uint64_t> keys = upload(device, std::vector<std::uint64_t>{7, 1, 7, 0});
  Array<Index> order = iota(device, 4);
  device.sort_by_key(keys, order);
  EXPECT_EQ(download(device, order), (Indices{3, 1, 0, 2}));
  Array<Index> counts = filled<Index>(device, 301, 2);
  EXPECT_EQ(counts_to_offsets(device, counts), 600);
  EXPECT_EQ(download_one(device, counts.span(), 300), 600);
}

const auto use_every_call = [](Job& job) {
  const Stage stage(job, "everything");
  expect_sort_and_scan(job.device());
  expect_sparse_products(job.device());
  expect_inverse(job.device());
};

TEST_F(CudaDevice, ReducesAtEverySizeOfGrid) {
  const auto device = open_gpu(on(Backend::cuda));
  for (const Index n : {0, 1, 128, 129, 300'001}) {
    const Array<Index> values = iota(*device, n);
    EXPECT_EQ(reduce(*device, n, kernels::TotalCount{values}).value[0], n * (n - 1.0) / 2);
  }
}

TEST_F(CudaDevice, MultipliesByCusparse) {
  const auto device = open_gpu(on(Backend::cuda));
  expect_sparse_products(*device);
  expect_sparse_products(*device);
  EXPECT_EQ(fake_gpu().calls["cusparseCreate"], 1);
  EXPECT_EQ(fake_gpu().calls["cusparseSpMV"], 8);
}

TEST_F(CudaDevice, LeavesEmptyAndMisalignedMatricesToTheKernels) {
  const auto device = open_gpu(on(Backend::cuda));
  const Array<Index> offsets = iota(*device, 2);
  const Array<double> values = filled(*device, 2, 1.0);
  SparseLibrary& library = *device->sparse_library();
  EXPECT_EQ(library.prepare({1, 1, offsets, {}, {}}, 1), nullptr);
  EXPECT_EQ(library.prepare({1, 1, offsets, offsets, values.span().subspan(1, 1)}, 1), nullptr);
}

TEST_F(CudaDevice, WorksWithoutTheLibrariesAndSaysSo) {
  fake_gpu().has_libraries = false;
  run_job(on(Backend::cuda), Memory::host, [](Job& job) {
    EXPECT_EQ(job.device().sparse_library(), nullptr);
    expect_inverse(job.device());
    EXPECT_EQ(job.warnings().size(), 2U);
  });
}

TEST_F(CudaDevice, EveryCallsStatusIsChecked) {
  run_job(on(Backend::cuda), Memory::host, use_every_call);
  // The last call is the wait in the destructor, after the job's own has succeeded.
  const int calls = fake_gpu().call_count - 1;
  for (int call = 0; call < calls; ++call) {
    fake_gpu().call_count = 0;
    fake_gpu().failing_call = call;
    EXPECT_THROW(run_job(on(Backend::cuda), Memory::host, use_every_call), BackendError)
        << fake_gpu().failed_call;
    TearDown();
  }
}

TEST_F(CudaDevice, PlantedFaultsInCallsAreCaught) {
  const auto device = open_gpu(on(Backend::cuda));
  const Array<Index> values = filled<Index>(*device, 1, 42);
  Index seen = 0;
  const auto fetch = [&](cudaStream_t stream) {
    return cudaMemcpyAsync(&seen, values.span().data, 4, cudaMemcpyDeviceToHost, stream);
  };
  EXPECT_THROW(fetch(nullptr), DeviceFault);
  EXPECT_EQ(fetch(this_threads_stream()), cudaSuccess);
  EXPECT_EQ(seen, 0) << "a missing synchronisation went unnoticed";
  device->synchronize();
  EXPECT_EQ(seen, 42);
}

}  // namespace
}  // namespace conformesh

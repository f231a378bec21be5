// The double of the CUDA runtime, and of what nvcc compiles. Copies are as asynchronous as the
// manual allows: host memory is read and written only at the next synchronisation.
#include <optional>

#include "cuda/fake_gpu.hpp"
#include "device/array.hpp"
#include "device/cuda/shared_library.hpp"
#include "kernels/cuda/compiled.hpp"

struct CUmemPoolHandle_st {};
struct CUstream_st {};

namespace conformesh {
namespace {

auto the_fake_gpu = std::make_unique<FakeGpu>();
thread_local cudaError_t last_error = cudaSuccess;

/// What the address of a __global__ function stands for.
struct FakeFunction {
  KernelType type;
  bool finishes;
};

cudaError_t recorded(cudaError_t status) { return last_error = status; }

void require_own_stream(cudaStream_t stream) {
  require(fake_gpu().probed, "cudaGetDeviceCount must succeed before any other call");
  require(stream == this_threads_stream(), "work must go to the caller's stream");
}

template <class T>
T argument(void** arguments, int position) {
  return *static_cast<T*>(arguments[position]);
}

/// reduce_items: block b reduces nothing, except the last, so no partial result may be left out.
void fake_reduce_items(const KernelType& type, unsigned blocks, void** arguments) {
  auto* const partials = argument<std::byte*>(arguments, 2);
  CheckingDevice& device = fake_gpu().device;
  auto* const real = fake_gpu().real<std::byte>(partials, blocks * type.result_size);
  device.run(type, arguments[0], 0, partials);
  device.enqueue([=] {
    for (unsigned b = 1; b < blocks; ++b) {
      std::memcpy(real + b * type.result_size, real, type.result_size);
    }
  });
  device.run(type, arguments[0], argument<Index>(arguments, 1),
             partials + (blocks - 1) * type.result_size);
}

void fake_reduce_partials(const KernelType& type, void** arguments) {
  FakeGpu& gpu = fake_gpu();
  const auto count = argument<Index>(arguments, 1);
  const auto size = static_cast<std::int64_t>(type.result_size);
  const std::byte* partials = gpu.real<std::byte>(argument<void*>(arguments, 0), count * size);
  auto* const result = gpu.real<std::byte>(argument<void*>(arguments, 2), size);
  gpu.device.enqueue([=] {
    std::memcpy(result, partials, size);
    for (Index i = 1; i < count; ++i) type.combine(result, partials + i * size);
  });
}

}  // namespace

FakeGpu& fake_gpu() { return *the_fake_gpu; }

bool FakeGpu::fails(const char* call) {
  ++calls[call];
  if (call_count++ != failing_call) return false;
  failed_call = call;
  return true;
}

cudaStream_t this_threads_stream() {
  thread_local CUstream_st stream;
  return &stream;
}

void require(bool rule_holds, const char* rule) {
  if (!rule_holds) throw DeviceFault(rule);
}

void OnFakeGpu::SetUp() { the_fake_gpu = std::make_unique<FakeGpu>(); }

void OnFakeGpu::TearDown() {
  EXPECT_EQ(fake_gpu().open_handles, 0);
  EXPECT_EQ(fake_gpu().device.memory().bytes_in_use(), 0U);
  EXPECT_EQ(cudaGetLastError(), cudaSuccess) << "an error was left for the caller to find";
}

void* cuda::open_shared_library(const char* /*name*/, int /*major*/) {
  return fake_gpu().has_libraries ? dlopen(nullptr, RTLD_LAZY) : nullptr;
}

cuda::Entry cuda::find_entry(const KernelType& type) {
  static std::map<std::string, std::pair<FakeFunction, FakeFunction>> functions;
  const std::lock_guard lock(fake_gpu().mutex);
  const auto& [items, finish] =
      functions.try_emplace(type.name, FakeFunction{type, false}, FakeFunction{type, true})
          .first->second;
  return {&items, type.result_size > 0 ? &finish : nullptr};
}

cudaError_t cuda::thrust_sort(Device& device, cudaStream_t stream, Span<std::uint64_t> keys,
                              Span<Index> values) {
  CONFORMESH_FAKE_CALL(cudaErrorUnknown);
  require_own_stream(stream);
  const Array<Index> scratch(device, 3 * keys.size);
  gpu.device.sort_by_key(keys, values);
  return cudaSuccess;
}

cudaError_t cuda::thrust_scan(Device& /*device*/, cudaStream_t stream, Span<Index> values) {
  CONFORMESH_FAKE_CALL(cudaErrorUnknown);
  require_own_stream(stream);
  gpu.device.exclusive_scan(values);
  return cudaSuccess;
}

}  // namespace conformesh

using namespace conformesh;

cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }

const char* cudaGetErrorString(cudaError_t /*error*/) { return "planted error"; }

cudaError_t cudaDriverGetVersion(int* version) {
  *version = fake_gpu().driver_version;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  if (gpu.driver_version / 1000 < CUDART_VERSION / 1000) {
    return recorded(cudaErrorInsufficientDriver);
  }
  if (gpu.gpus == 0) return recorded(cudaErrorNoDevice);
  *count = gpu.gpus;
  gpu.probed = true;
  return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  require_own_stream(this_threads_stream());
  *device = gpu.current_gpu;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  require(device == gpu.current_gpu, "only the current GPU is of interest");
  *value = std::map<cudaDeviceAttr, int>{
      {cudaDevAttrMemoryPoolsSupported, gpu.has_pools},
      {cudaDevAttrComputeCapabilityMajor, 6},
      {cudaDevAttrComputeCapabilityMinor,
       1}}.at(attribute);
  return cudaSuccess;
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, const void* /*function*/) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  return recorded(gpu.kernel_loading);
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* pointer) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  *attributes = {};
  if (gpu.device.memory().issued(pointer)) {
    attributes->type = cudaMemoryTypeDevice;
    attributes->devicePointer = const_cast<void*>(pointer);
  }
  return cudaSuccess;
}

cudaError_t cudaMemPoolCreate(cudaMemPool_t* pool, const cudaMemPoolProps* properties) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  require(gpu.has_pools, "pools need cudaDevAttrMemoryPoolsSupported");
  require(properties->allocType == cudaMemAllocationTypePinned &&
              properties->location.type == cudaMemLocationTypeDevice &&
              properties->location.id == gpu.current_gpu,
          "a pool must be pinned to the current GPU");
  *pool = new CUmemPoolHandle_st;
  ++gpu.open_handles;
  return cudaSuccess;
}

cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t pool, cudaMemPoolAttr attribute, void* value) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  require(pool != nullptr && attribute == cudaMemPoolAttrReleaseThreshold &&
              *static_cast<std::uint64_t*>(value) > 0,
          "the release threshold is a 64-bit number");
  return cudaSuccess;
}

cudaError_t cudaMemPoolDestroy(cudaMemPool_t pool) {
  const std::lock_guard lock(fake_gpu().mutex);
  --fake_gpu().open_handles;
  delete pool;
  return cudaSuccess;
}

cudaError_t cudaMallocFromPoolAsync(void** memory, size_t bytes, cudaMemPool_t pool,
                                    cudaStream_t stream) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  require_own_stream(stream);
  require(pool != nullptr, "an allocation needs a pool");
  try {
    *memory = gpu.device.allocate((bytes + 255) / 256 * 256);
  } catch (const std::runtime_error&) {
    return recorded(cudaErrorMemoryAllocation);
  }
  return cudaSuccess;
}

cudaError_t cudaFreeAsync(void* memory, cudaStream_t stream) {
  const std::lock_guard outer_lock(fake_gpu().mutex);
  require_own_stream(stream);
  fake_gpu().device.release(memory, 0);
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  return cudaSuccess;
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  require_own_stream(stream);
  if (kind == cudaMemcpyDeviceToHost) {
    gpu.device.download_later(to, from, bytes);
  } else if (kind == cudaMemcpyHostToDevice) {
    require(!gpu.device.memory().issued(from), "an upload reads host memory");
    auto* const target = gpu.real<std::byte>(to, static_cast<std::int64_t>(bytes));
    gpu.device.enqueue([=] { std::memcpy(target, from, bytes); });
  } else {
    gpu.device.copy(to, from, bytes, Transfer::within);
  }
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  const std::lock_guard outer_lock(fake_gpu().mutex);
  require_own_stream(stream);
  fake_gpu().device.synchronize();
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void* function, dim3 grid, dim3 block, void** arguments,
                             size_t shared_bytes, cudaStream_t stream) {
  CONFORMESH_FAKE_CALL(recorded(cudaErrorUnknown));
  require_own_stream(stream);
  require(block.x == cuda::kBlockSize && grid.x > 0 && shared_bytes == 0 &&
              block.y * block.z * grid.y * grid.z == 1,
          "the launch does not have the shape that launcher.cuh expects");
  const auto& [type, finishes] = *static_cast<const FakeFunction*>(function);
  if (finishes) {
    require(grid.x == 1, "reduce_partials runs as a single block");
    fake_reduce_partials(type, arguments);
  } else if (type.result_size > 0) {
    fake_reduce_items(type, grid.x, arguments);
  } else {
    const auto count = argument<Index>(arguments, 1);
    require(std::int64_t{grid.x} * block.x >= count, "the grid must cover the items");
    gpu.device.run(type, arguments[0], count, nullptr);
  }
  return cudaSuccess;
}

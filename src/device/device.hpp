// The interface behind which the CPU, the GPU and the tests' checking device sit. Work is queued
// in order and may run later; only a download or synchronize() waits for it.
#pragma once

#include <string_view>

#include "device/thread_pool.hpp"
#include "kernels/cpu/launcher.hpp"

namespace conformesh {

class SparseLibrary;

enum class Transfer {
  upload,    ///< The host's buffer may be reused as soon as the call returns.
  download,  ///< Waits for all queued work.
  within,
};

class Device {
 public:
  explicit Device(int threads) : host_threads_(threads) {}
  virtual ~Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  /// "cpu" or "cuda", as in the report.
  virtual const char* name() const = 0;
  /// Whether kernels run at once and on host memory, so that Mirror need not copy.
  virtual bool is_host() const { return false; }

  /// Uninitialised memory. Throws OutOfMemory.
  virtual void* allocate(std::size_t bytes) = 0;
  virtual void release(void* memory, std::size_t bytes) noexcept = 0;
  virtual void copy(void* to, const void* from, std::size_t bytes, Transfer transfer) = 0;
  virtual void synchronize() = 0;

  /// Queues items 0 ... count - 1. A reduction combines them in a fixed order into `result`, which
  /// is device memory.
  virtual void run(const KernelType& type, const void* kernel, Index count, void* result) = 0;

  /// A stable sort of both arrays by ascending key.
  virtual void sort_by_key(Span<std::uint64_t> keys, Span<Index> values) = 0;
  /// Replaces each value by the sum of those before it, modulo 2^32.
  virtual void exclusive_scan(Span<Index> values) = 0;

  /// Inverts a square matrix in place, with pivoting: for a multigrid's coarsest level. A singular
  /// matrix leaves entries that are huge or not finite.
  virtual void invert(Span<double> matrix, Index rows) = 0;
  /// The vendor's sparse products, or null where the kernels are to be used.
  virtual SparseLibrary* sparse_library() { return nullptr; }

  /// Announces that the work queued from now on belongs to another stage, or to none.
  virtual void enter_stage(std::string_view /*name*/) noexcept {}

  /// Threads for host work that does not call the device.
  ThreadPool& host_threads() { return host_threads_; }

  /// Runs independent tasks that call the device: on the CPU side by side, elsewhere in turn.
  virtual void for_each_task(Index count, FunctionRef<void(Index)> task) {
    for (Index i = 0; i < count; ++i) task(i);
  }

 private:
  ThreadPool host_threads_;
};

template <class Kernel>
void launch(Device& device, std::int64_t count, const Kernel& kernel) {
  static_assert(std::is_void_v<ResultOf<Kernel>>, "a kernel that returns a value needs reduce()");
  if (count > 0) device.run(kKernelType<Kernel>, &kernel, static_cast<Index>(count), nullptr);
}

/// Leaves the combined value in result[0], without waiting.
template <class Kernel>
void reduce_into(Device& device, std::int64_t count, const Kernel& kernel,
                 Span<ResultOf<Kernel>> result) {
  device.run(kKernelType<Kernel>, &kernel, static_cast<Index>(count), result.data);
}

}  // namespace conformesh

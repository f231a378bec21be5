// A device that behaves as awkwardly as a GPU may, on the host:
//
// - host code that touches its memory crashes, and so does a kernel that overruns an array;
// - host memory or released memory in a kernel, and a write before an array, throw DeviceFault;
// - fresh memory is poisoned;
// - work waits for a synchronisation, and then the portable bodies run in shuffled order.
//
// It finds a kernel's arrays among the kernel's own bytes, so a Span stored in an array is invalid.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "device/cpu_device.hpp"
#include "support/guarded_memory.hpp"

namespace conformesh {

struct Traffic {
  std::int64_t launches = 0;  ///< Kernels, sorts, scans and library calls.
  std::int64_t synchronisations = 0;
  std::int64_t bytes_uploaded = 0;
  std::int64_t bytes_downloaded = 0;
  std::int64_t bytes_handed = 0;  ///< The size of the arrays that each launch was given, summed.
};

struct StageTraffic {
  std::string stage;
  Traffic traffic;
};

class CheckingDevice : public Device {
 public:
  /// The seed decides the order of items.
  explicit CheckingDevice(std::uint32_t seed = 1);
  ~CheckingDevice() override;

  const char* name() const override { return "checking"; }
  void* allocate(std::size_t bytes) override;
  void release(void* memory, std::size_t bytes) noexcept override;
  void copy(void* to, const void* from, std::size_t bytes, Transfer transfer) override;
  void synchronize() override;
  void run(const KernelType& type, const void* kernel, Index count, void* result) override;
  void sort_by_key(Span<std::uint64_t> keys, Span<Index> values) override;
  void exclusive_scan(Span<Index> values) override;
  void invert(Span<double> matrix, Index rows) override;
  void enter_stage(std::string_view name) noexcept override;

  /// A download that does not wait: `to` is written at the next synchronisation.
  void download_later(void* to, const void* from, std::size_t bytes);
  /// Queues host code that stands for a library's kernel.
  void enqueue(std::function<void()> work);
  /// The real memory behind a span, for queued work.
  template <class T>
  Span<T> resolve(Span<T> span) {
    if (span.empty()) return {};
    traffic().bytes_handed += span.size * sizeof(T);
    return {reinterpret_cast<T*>(memory_.resolve(span.data, span.size * sizeof(T))), span.size};
  }
  const GuardedMemory& memory() const { return memory_; }

  /// Allocations beyond this many bytes in use throw OutOfMemory.
  void limit_memory(std::size_t bytes) { memory_limit_ = bytes; }
  std::size_t peak_bytes() const { return peak_bytes_; }

  Traffic total_traffic() const;
  /// In order of first use. Work outside any stage comes first, with an empty name.
  const std::vector<StageTraffic>& traffic_by_stage() const { return stages_; }

 private:
  struct Launch;
  Traffic& traffic() { return stages_[stage_].traffic; }
  void bind_arrays(Launch& launch);

  GuardedMemory memory_;
  CpuDevice host_{1};
  std::vector<std::function<void()>> queue_;
  std::vector<StageTraffic> stages_{1};
  std::size_t stage_ = 0;
  std::size_t memory_limit_ = SIZE_MAX;
  std::size_t peak_bytes_ = 0;
  std::uint32_t seed_;
};

}  // namespace conformesh

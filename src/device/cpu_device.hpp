#pragma once

#include "device/device.hpp"
#include "device/host_pages.hpp"

namespace conformesh {

/// Runs kernels at once, on the host's threads. Safe to call from several tasks.
class CpuDevice : public Device {
 public:
  explicit CpuDevice(int threads = 0) : Device(threads) {}

  const char* name() const override { return "cpu"; }
  bool is_host() const override { return true; }
  void* allocate(std::size_t bytes) override;
  void release(void* memory, std::size_t bytes) noexcept override;
  void copy(void* to, const void* from, std::size_t bytes, Transfer transfer) override;
  void synchronize() override {}
  void run(const KernelType& type, const void* kernel, Index count, void* result) override;
  void sort_by_key(Span<std::uint64_t> keys, Span<Index> values) override;
  void exclusive_scan(Span<Index> values) override;
  void invert(Span<double> matrix, Index rows) override;
  void for_each_task(Index count, FunctionRef<void(Index)> task) override {
    host_threads().for_each(count, task);
  }

 private:
  PageCache pages_;
};

}  // namespace conformesh

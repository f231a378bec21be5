#include "support/checking_device.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <csignal>
#include <cstdio>
#include <numeric>

#include "conformesh/error.hpp"

namespace conformesh {
namespace {

/// Larger launches are shuffled in short runs of items, which keeps the suites quick.
constexpr Index kMostShuffledRuns = 2048;
constexpr Index kLongestRun = 16;

thread_local const char* running_kernel = nullptr;
struct sigaction earlier_fault_action;

/// Names the culprit. The access then faults again, under the earlier handler.
void explain_fault(int signal, siginfo_t* info, void* /*context*/) {
  if (running_kernel != nullptr) {
    std::fprintf(stderr, "checking device: kernel %s left its arrays\n", running_kernel);
  } else if (info->si_code == SI_KERNEL) {  // How x86-64 reports a tagged address.
    std::fputs("checking device: host code touched device memory\n", stderr);
  }
  sigaction(signal, &earlier_fault_action, nullptr);
}

bool install_fault_handler() {
  struct sigaction action {};
  action.sa_sigaction = explain_fault;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  return sigaction(SIGSEGV, &action, &earlier_fault_action) == 0;
}

/// Whether two words look like a Span of mapped heap, stack or static memory.
bool is_host_span(std::uint64_t address, std::uint64_t size) {
  if (address < 0x5000'0000'0000 || address >> 48 != 0 || size == 0 || size >> 36 != 0) {
    return false;
  }
  const auto page = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  unsigned char resident = 0;
  return mincore(std::bit_cast<void*>(address / page * page), 1, &resident) == 0;
}

}  // namespace

struct CheckingDevice::Launch {
  KernelType type;
  std::vector<std::uint64_t> words;  ///< The kernel, with real addresses.
  std::vector<Allocation> arrays;
  Index count;
  std::uint32_t seed;
  void* result;

  void operator()() const {
    const Index length = std::clamp(count / kMostShuffledRuns, 1, kLongestRun);
    const Index runs = std::max(1, (count - 1) / length + 1);
    std::vector<std::byte> partial(runs * type.result_size);

    // A stride that is coprime to the number of runs visits each once.
    std::int64_t stride = 1 + scramble(seed) % runs;
    while (std::gcd(stride, runs) != 1 || (stride % runs == 1 && runs > 2)) ++stride;
    std::int64_t run = scramble(~seed) % runs;
    running_kernel = type.name;
    for (Index done = 0; done < runs; ++done, run = (run + stride) % runs) {
      const std::int64_t end = std::min<std::int64_t>(count, (run + 1) * length);
      type.portable(words.data(), static_cast<Index>(run * length), static_cast<Index>(end),
                    partial.data() + run * type.result_size);
    }
    running_kernel = nullptr;

    if (type.result_size > 0) {
      // Backwards: the order is fixed on a GPU too, but it is not that of the items.
      std::memcpy(result, &partial[(runs - 1) * type.result_size], type.result_size);
      for (Index i = runs - 2; i >= 0; --i) type.combine(result, &partial[i * type.result_size]);
    }
    if (!std::ranges::all_of(arrays, &Allocation::canary_intact)) {
      throw DeviceFault(fmt::format("kernel {} wrote before the start of an array", type.name));
    }
  }
};

CheckingDevice::CheckingDevice(std::uint32_t seed) : Device(2), seed_(scramble(seed)) {
  [[maybe_unused]] static const bool installed = install_fault_handler();
}

CheckingDevice::~CheckingDevice() {
  if (memory_.bytes_in_use() == 0) return;
  std::fprintf(stderr, "checking device: %zu bytes outlive their device\n", memory_.bytes_in_use());
  std::abort();
}

void* CheckingDevice::allocate(std::size_t bytes) {
  if (bytes > memory_limit_ || memory_.bytes_in_use() + bytes > memory_limit_) {
    throw OutOfMemory("the checking device is out of memory");
  }
  void* const address = memory_.allocate(bytes);
  peak_bytes_ = std::max(peak_bytes_, memory_.bytes_in_use());
  queue_.emplace_back([array = memory_.owner(address)] { array.poison(); });
  return address;
}

// Queued work may still use the block: whatever reuses it is queued later.
void CheckingDevice::release(void* memory, std::size_t /*bytes*/) noexcept {
  memory_.release(memory);
}

void CheckingDevice::copy(void* to, const void* from, std::size_t bytes, Transfer transfer) {
  if (bytes == 0) return;
  if (transfer == Transfer::download) {
    download_later(to, from, bytes);
    return synchronize();
  }
  std::byte* const target = memory_.resolve(to, bytes);
  if (transfer == Transfer::upload) {
    if (memory_.issued(from)) throw DeviceFault("an upload from device memory");
    traffic().bytes_uploaded += static_cast<std::int64_t>(bytes);
    queue_.emplace_back([target, staged = std::string(static_cast<const char*>(from), bytes)] {
      std::memcpy(target, staged.data(), staged.size());
    });
    return;
  }
  const std::byte* const source = memory_.resolve(from, bytes);
  if (source < target + bytes && target < source + bytes) throw DeviceFault("a copy overlaps");
  traffic().bytes_handed += static_cast<std::int64_t>(2 * bytes);
  enqueue([=] { std::memcpy(target, source, bytes); });
}

void CheckingDevice::download_later(void* to, const void* from, std::size_t bytes) {
  if (memory_.issued(to)) throw DeviceFault("a download to device memory");
  const std::byte* const source = memory_.resolve(from, bytes);
  traffic().bytes_downloaded += static_cast<std::int64_t>(bytes);
  queue_.emplace_back([=] { std::memcpy(to, source, bytes); });
}

void CheckingDevice::synchronize() {
  ++traffic().synchronisations;
  for (const auto& work : std::exchange(queue_, {})) work();
}

void CheckingDevice::enqueue(std::function<void()> work) {
  ++traffic().launches;
  queue_.push_back(std::move(work));
}

void CheckingDevice::bind_arrays(Launch& launch) {
  std::vector<std::uint64_t>& words = launch.words;
  for (std::size_t w = 0; w + 1 < words.size(); ++w) {
    const auto* const address = std::bit_cast<const void*>(words[w]);
    if (is_host_span(words[w], words[w + 1])) throw DeviceFault("it was handed host memory");
    if (!memory_.issued(address)) continue;
    const Allocation array = memory_.owner(address);
    words[w] = std::bit_cast<std::uint64_t>(memory_.resolve(address, 0));
    if (std::ranges::count(launch.arrays, array.data, &Allocation::data) > 0) continue;
    launch.arrays.push_back(array);
    traffic().bytes_handed += static_cast<std::int64_t>(array.bytes);
  }
}

void CheckingDevice::run(const KernelType& type, const void* kernel, Index count, void* result) {
  Launch launch{type, std::vector<std::uint64_t>(type.size / 8 + 1), {}, count, ++seed_, nullptr};
  std::memcpy(launch.words.data(), kernel, type.size);
  if (type.clear_padding != nullptr) type.clear_padding(launch.words.data());
  try {
    bind_arrays(launch);
    if (type.result_size > 0) launch.result = memory_.resolve(result, type.result_size);
  } catch (const DeviceFault& fault) {
    throw DeviceFault(fmt::format("kernel {}: {}", type.name, fault.what()));
  }
  enqueue(std::move(launch));
}

void CheckingDevice::sort_by_key(Span<std::uint64_t> keys, Span<Index> values) {
  if (keys.size != values.size) throw DeviceFault("a sort of arrays of different sizes");
  enqueue([this, k = resolve(keys), v = resolve(values)] { host_.sort_by_key(k, v); });
}

void CheckingDevice::exclusive_scan(Span<Index> values) {
  enqueue([this, real = resolve(values)] { host_.exclusive_scan(real); });
}

void CheckingDevice::invert(Span<double> matrix, Index rows) {
  if (matrix.size != std::int64_t{rows} * rows) throw DeviceFault("the matrix is not square");
  enqueue([this, real = resolve(matrix), rows] { host_.invert(real, rows); });
}

void CheckingDevice::enter_stage(std::string_view name) noexcept {
  stage_ = std::ranges::find(stages_, name, &StageTraffic::stage) - stages_.begin();
  if (stage_ == stages_.size()) stages_.push_back({std::string(name), {}});
}

Traffic CheckingDevice::total_traffic() const {
  Traffic total;
  for (const auto& [stage, part] : stages_) {
    total.launches += part.launches;
    total.synchronisations += part.synchronisations;
    total.bytes_uploaded += part.bytes_uploaded;
    total.bytes_downloaded += part.bytes_downloaded;
    total.bytes_handed += part.bytes_handed;
  }
  return total;
}

}  // namespace conformesh

#include "device/cpu_device.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "conformesh/error.hpp"
#include "device/cpu_sort.hpp"

namespace conformesh {
namespace {

/// Items per task. It depends on the count alone, which fixes the order of reductions.
Index items_per_task(Index count) {
  Index items = 256;
  while (items < 8192 && count / items > 64) items *= 2;
  return items;
}

}  // namespace

void* CpuDevice::allocate(std::size_t bytes) {
  void* memory = nullptr;
  if (bytes < kHugePage) {
    if (posix_memalign(&memory, 64, bytes) == 0) return memory;
  } else {
    memory = pages_.take(bytes);
    if (memory != nullptr) return memory;
  }
  throw OutOfMemory(
      fmt::format("out of memory for {} MB more; thin the cloud with --thin", 1 + (bytes >> 20)));
}

void CpuDevice::release(void* memory, std::size_t bytes) noexcept {
  if (bytes < kHugePage) {
    std::free(memory);
  } else {
    pages_.give_back(memory, bytes);
  }
}

void CpuDevice::copy(void* to, const void* from, std::size_t bytes, Transfer /*transfer*/) {
  host_threads().for_each(static_cast<Index>((bytes + kHugePage - 1) / kHugePage), [&](Index part) {
    const std::size_t first = part * kHugePage;
    std::memcpy(static_cast<char*>(to) + first, static_cast<const char*>(from) + first,
                std::min(kHugePage, bytes - first));
  });
}

void CpuDevice::run(const KernelType& type, const void* kernel, Index count, void* result) {
  const std::int64_t items = items_per_task(count);
  const auto tasks = static_cast<Index>((count + items - 1) / items);
  if (tasks <= 1) return type.tuned(kernel, 0, count, result);

  std::vector<std::byte> partial(tasks * type.result_size);
  host_threads().for_each(tasks, [&](Index task) {
    const std::int64_t end = std::min<std::int64_t>(count, (task + 1) * items);
    type.tuned(kernel, static_cast<Index>(task * items), static_cast<Index>(end),
               partial.data() + task * type.result_size);
  });
  if (type.result_size == 0) return;
  std::memcpy(result, partial.data(), type.result_size);
  for (Index task = 1; task < tasks; ++task) {
    type.combine(result, partial.data() + task * type.result_size);
  }
}

void CpuDevice::sort_by_key(Span<std::uint64_t> keys, Span<Index> values) {
  radix_sort(*this, keys, values);
}

void CpuDevice::exclusive_scan(Span<Index> values) {
  std::uint32_t total = 0;
  for (std::int64_t i = 0; i < values.size; ++i) {
    total += static_cast<std::uint32_t>(std::exchange(values[i], static_cast<Index>(total)));
  }
}

// Gauss-Jordan elimination with row pivoting. Each step turns one column into a column of the
// inverse, so the row swaps are undone as column swaps, last first.
void CpuDevice::invert(Span<double> matrix, Index rows) {
  const auto row = [&](std::int64_t i) { return matrix.data + i * rows; };
  std::vector<Index> pivots(rows);
  for (Index k = 0; k < rows; ++k) {
    Index best = k;
    for (Index i = k + 1; i < rows; ++i) {
      if (std::abs(row(i)[k]) > std::abs(row(best)[k])) best = i;
    }
    pivots[k] = best;
    double* const pivot = row(k);
    if (best != k) std::swap_ranges(pivot, pivot + rows, row(best));
    const double scale = 1 / std::exchange(pivot[k], 1.0);
    for (Index j = 0; j < rows; ++j) pivot[j] *= scale;
    for (Index i = 0; i < rows; ++i) {
      if (i == k || row(i)[k] == 0) continue;
      const double factor = std::exchange(row(i)[k], 0.0);
      for (Index j = 0; j < rows; ++j) row(i)[j] -= factor * pivot[j];
    }
  }
  for (Index k = rows - 1; k >= 0; --k) {
    for (Index i = 0; i < rows; ++i) std::swap(row(i)[k], row(i)[pivots[k]]);
  }
}

}  // namespace conformesh

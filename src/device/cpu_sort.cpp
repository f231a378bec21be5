// Most-significant-digit radix sort. One parallel pass spreads the items over buckets, which then
// mostly fit a core's cache and are sorted side by side. Digits start at the highest bit in which
// a bucket's keys differ, so short or clustered keys cost no empty passes.
#include "device/cpu_sort.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "device/array.hpp"

namespace conformesh {
namespace {

struct Keyed {
  std::uint64_t* keys;
  Index* values;

  Keyed operator+(Index offset) const { return {keys + offset, values + offset}; }
  void set(Index slot, Keyed from, Index i) const {
    keys[slot] = from.keys[i];
    values[slot] = from.values[i];
  }
};

/// The shift that brings the highest `bits` differing bits down, or -1 if all keys are equal.
int digit_shift(const std::uint64_t* keys, Index count, int bits) {
  std::uint64_t differing = 0;
  for (Index i = 1; i < count; ++i) differing |= keys[i] ^ keys[0];
  return differing == 0 ? -1 : std::max(0, static_cast<int>(std::bit_width(differing)) - bits);
}

void insertion_sort(Keyed from, Keyed to, Index count) {
  for (Index i = 0; i < count; ++i) {
    const std::uint64_t key = from.keys[i];
    const Index value = from.values[i];
    Index slot = i;
    for (; slot > 0 && to.keys[slot - 1] > key; --slot) to.set(slot, to, slot - 1);
    to.keys[slot] = key;
    to.values[slot] = value;
  }
}

/// Sorts `from` into `to`, which is either `from` or `spare`.
void sort_bucket(Keyed from, Keyed spare, Keyed to, Index count) {
  constexpr int kBits = 8;
  const int shift = count <= 24 ? -1 : digit_shift(from.keys, count, kBits);
  if (shift < 0) return insertion_sort(from, to, count);

  const auto digit = [&](Index i) { return (from.keys[i] >> shift) & ((1 << kBits) - 1); };
  std::array<Index, 1 << kBits> ends{};
  for (Index i = 0; i < count; ++i) ++ends[digit(i)];
  Index total = 0;
  for (Index& end : ends) total += std::exchange(end, total);
  for (Index i = 0; i < count; ++i) spare.set(ends[digit(i)]++, from, i);
  Index first = 0;
  for (const Index end : ends) {
    if (end > first) sort_bucket(spare + first, from + first, to + first, end - first);
    first = end;
  }
}

}  // namespace

void radix_sort(CpuDevice& device, Span<std::uint64_t> keys, Span<Index> values) {
  constexpr int kBits = 11;
  constexpr Index kBuckets = 1 << kBits;
  const auto count = static_cast<Index>(keys.size);
  const int shift = digit_shift(keys.data, count, kBits);
  if (shift < 0) return;
  Array<std::uint64_t> spare_keys(device, count);
  Array<Index> spare_values(device, count);
  const Keyed items{keys.data, values.data};
  const Keyed spare{spare_keys.span().data, spare_values.span().data};
  if (count < 8 * kBuckets) return sort_bucket(items, spare, items, count);

  ThreadPool& pool = device.host_threads();
  const Index parts = pool.threads();
  std::vector<std::array<Index, kBuckets>> slots(parts);
  const auto for_each_item = [&](const auto& visit) {
    pool.for_each(parts, [&](Index part) {
      const auto end = static_cast<Index>(keys.size * (part + 1) / parts);
      for (auto i = static_cast<Index>(keys.size * part / parts); i < end; ++i) {
        visit(i, slots[part][(items.keys[i] >> shift) & (kBuckets - 1)]);
      }
    });
  };
  for_each_item([](Index, Index& slot) { ++slot; });
  Index total = 0;
  for (Index bucket = 0; bucket < kBuckets; ++bucket) {
    for (auto& part : slots) total += std::exchange(part[bucket], total);
  }
  for_each_item([&](Index i, Index& slot) { spare.set(slot++, items, i); });
  pool.for_each(kBuckets, [&](Index bucket) {
    const Index first = bucket == 0 ? 0 : slots.back()[bucket - 1];
    sort_bucket(spare + first, items + first, items + first, slots.back()[bucket] - first);
  });
}

}  // namespace conformesh

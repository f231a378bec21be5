#include "support/guarded_memory.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "conformesh/error.hpp"

namespace conformesh {
namespace {

constexpr std::uintptr_t kAddressBits = (std::uintptr_t{1} << 48) - 1;
constexpr std::uintptr_t kTagMark = 0x0d;
constexpr std::size_t kCanaryBytes = 128;

std::size_t page_size() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }
std::uintptr_t number_of(const void* address) { return reinterpret_cast<std::uintptr_t>(address); }

}  // namespace

void Allocation::poison() const {
  std::byte* const first = data - kCanaryBytes;
  const std::size_t total = bytes + kCanaryBytes;
  std::memcpy(first, &kPoison, sizeof kPoison);
  for (std::size_t done = sizeof kPoison; done < total; done *= 2) {
    std::memcpy(first + done, first, std::min(done, total - done));
  }
}

bool Allocation::canary_intact() const {
  const std::byte* const first = data - kCanaryBytes;
  return std::memcmp(first, &kPoison, sizeof kPoison) == 0 &&
         std::memcmp(first, first + sizeof kPoison, kCanaryBytes - sizeof kPoison) == 0;
}

GuardedMemory::~GuardedMemory() {
  for (const auto& [start, block] : blocks_) munmap(block.start, block.capacity + page_size());
}

void* GuardedMemory::allocate(std::size_t bytes) {
  const std::size_t capacity = std::max(page_size(), std::bit_ceil(bytes + kCanaryBytes));
  std::deque<Block*>& spare = free_blocks_[capacity];
  if (spare.empty()) {
    void* const start = mmap(nullptr, capacity + page_size(), PROT_NONE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED || mprotect(start, capacity, PROT_READ | PROT_WRITE) != 0) {
      throw OutOfMemory("the checking device cannot map more memory");
    }
    spare.push_back(&(blocks_[number_of(start)] = {static_cast<std::byte*>(start), capacity}));
  }
  Block& block = *spare.front();
  spare.pop_front();
  block.array = {block.start + capacity - bytes, bytes};
  // The serial number tells a stale address from a later array in the same block.
  block.tag = (kTagMark << 8 | ++serial_) << 48;
  bytes_in_use_ += bytes;
  return std::bit_cast<void*>(number_of(block.array.data) | block.tag);
}

void GuardedMemory::release(const void* address) {
  const Allocation array = owner(address);
  if (resolve(address, 0) != array.data) throw DeviceFault("release of the middle of an array");
  Block& block = blocks_.at(number_of(block_of(address)->start));
  block.tag = 0;
  bytes_in_use_ -= array.bytes;
  free_blocks_[block.capacity].push_back(&block);
}

const GuardedMemory::Block* GuardedMemory::block_of(const void* address) const {
  if (number_of(address) >> 56 != kTagMark) return nullptr;
  const std::uintptr_t real = number_of(address) & kAddressBits;
  const auto after = blocks_.upper_bound(real);
  if (after == blocks_.begin()) return nullptr;
  const auto& [start, block] = *std::prev(after);
  return real <= start + block.capacity ? &block : nullptr;
}

bool GuardedMemory::issued(const void* address) const { return block_of(address) != nullptr; }

Allocation GuardedMemory::owner(const void* address) const {
  const Block* const block = block_of(address);
  if (block == nullptr) throw DeviceFault("host memory was given for device memory");
  if (block->tag != (number_of(address) & ~kAddressBits)) {
    throw DeviceFault("device memory was used after its release");
  }
  return block->array;
}

std::byte* GuardedMemory::resolve(const void* address, std::size_t bytes) const {
  const Allocation array = owner(address);
  const std::size_t offset = (number_of(address) & kAddressBits) - number_of(array.data);
  if (offset > array.bytes || bytes > array.bytes - offset) {
    throw DeviceFault(fmt::format("{} bytes at offset {} overrun a device array of {} bytes", bytes,
                                  static_cast<std::int64_t>(offset), array.bytes));
  }
  return array.data + offset;
}

}  // namespace conformesh

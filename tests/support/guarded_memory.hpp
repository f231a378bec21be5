// Memory that only kernels can reach. An address handed out carries a tag in its top 16 bits, which
// makes it invalid on the host; resolve() gives the real one. Each array ends at an inaccessible
// page and follows a canary.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <stdexcept>

namespace conformesh {

/// A misuse of a device that a GPU would answer with a crash or a wrong result.
class DeviceFault : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// What fresh memory holds: NaN as a float or a double, and far out of range as an index.
inline constexpr std::uint32_t kPoison = 0x7ff7a5a5;

/// The real place of one array.
struct Allocation {
  std::byte* data = nullptr;
  std::size_t bytes = 0;

  /// Poisons the array and sets the canary before it.
  void poison() const;
  bool canary_intact() const;
};

class GuardedMemory {
 public:
  GuardedMemory() = default;
  GuardedMemory(const GuardedMemory&) = delete;
  ~GuardedMemory();

  /// A tagged address, aligned to the largest power of two that divides `bytes`, up to a page.
  void* allocate(std::size_t bytes);
  void release(const void* address);

  /// Whether the address came from allocate(), even if it has been released since.
  bool issued(const void* address) const;
  /// The live array in which the address lies, or which it ends. Throws DeviceFault if none.
  Allocation owner(const void* address) const;
  /// The real address of a range. Throws DeviceFault unless one live array holds all of it.
  std::byte* resolve(const void* address, std::size_t bytes) const;

  std::size_t bytes_in_use() const { return bytes_in_use_; }

 private:
  struct Block {
    std::byte* start;
    std::size_t capacity;  ///< The guard page follows.
    Allocation array;
    std::uintptr_t tag;  ///< 0 while it is free.
  };
  const Block* block_of(const void* address) const;

  std::map<std::uintptr_t, Block> blocks_;
  std::map<std::size_t, std::deque<Block*>> free_blocks_;  ///< By capacity.
  std::size_t bytes_in_use_ = 0;
  std::uint8_t serial_ = 0;
};

}  // namespace conformesh

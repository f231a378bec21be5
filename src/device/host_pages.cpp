#include "device/host_pages.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>

namespace conformesh {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr bool kKeepsBlocks = false;  // A use after release should fault.
#else
constexpr bool kKeepsBlocks = true;
#endif

std::size_t in_huge_pages(std::size_t bytes) {
  return (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

}  // namespace

void* PageCache::take(std::size_t bytes) {
  bytes = in_huge_pages(bytes);
  const std::lock_guard lock(mutex_);
  const auto misfit = [&](const Block& block) {
    return std::max(block.bytes, bytes) - std::min(block.bytes, bytes);
  };
  const Block* best = std::min_element(kept_, kept_ + kept_count_,
                                       [&](Block a, Block b) { return misfit(a) < misfit(b); });
  void* memory = MAP_FAILED;
  if (kept_count_ > 0 && best->bytes <= 3 * bytes) {
    const Block block = remove(static_cast<int>(best - kept_));
    memory = mremap(block.memory, block.bytes, bytes, MREMAP_MAYMOVE);
    if (memory == MAP_FAILED) munmap(block.memory, block.bytes);
  }
  // What is kept never raises the peak.
  const std::size_t used = used_bytes_ + bytes;
  shrink_to(std::max(most_used_bytes_, used) - used);
  for (int attempt = 0; attempt < 2 && memory == MAP_FAILED; ++attempt) {
    if (attempt > 0) shrink_to(0);
    memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  }
  if (memory == MAP_FAILED) return nullptr;
  madvise(memory, bytes, MADV_HUGEPAGE);
  used_bytes_ = used;
  most_used_bytes_ = std::max(most_used_bytes_, used);
  return memory;
}

void PageCache::give_back(void* memory, std::size_t bytes) noexcept {
  bytes = in_huge_pages(bytes);
  const std::lock_guard lock(mutex_);
  if (kept_count_ == kMostKept) shrink_to(kept_bytes_ - 1);
  kept_[kept_count_++] = {memory, bytes};
  kept_bytes_ += bytes;
  used_bytes_ -= bytes;
  // The job's host vectors grow meanwhile, and are not counted here.
  shrink_to(kKeepsBlocks ? most_used_bytes_ / 4 : 0);
}

void PageCache::shrink_to(std::size_t bytes) noexcept {
  while (kept_bytes_ > bytes) {
    const Block oldest = remove(0);
    munmap(oldest.memory, oldest.bytes);
  }
}

PageCache::Block PageCache::remove(int place) noexcept {
  const Block block = kept_[place];
  --kept_count_;
  for (int k = place; k < kept_count_; ++k) kept_[k] = kept_[k + 1];
  kept_bytes_ -= block.bytes;
  return block;
}

void prefault([[maybe_unused]] ThreadPool& threads, void* memory, std::size_t bytes) {
  if (bytes < kHugePage / 2) return;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(memory) % page;
  char* const first = static_cast<char*>(memory) + skipped;
  bytes = (bytes - skipped) / page * page;
  madvise(first, bytes, MADV_HUGEPAGE);
#ifdef MADV_POPULATE_WRITE
  const std::size_t part = bytes < 4 * kHugePage ? kHugePage / 4 : 2 * kHugePage;
  threads.for_each(static_cast<Index>((bytes + part - 1) / part), [&](Index k) {
    madvise(first + k * part, std::min(part, bytes - k * part), MADV_POPULATE_WRITE);
  });
#endif
}

}  // namespace conformesh

// Large blocks of host memory. The system clears every fresh page, one fault at a time, which would
// take a tenth of a job.
#pragma once

#include <mutex>
#include <vector>

#include "device/thread_pool.hpp"

namespace conformesh {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// Maps blocks in huge pages, and keeps a few released ones for the next requests. Thread-safe.
class PageCache {
 public:
  PageCache() = default;
  PageCache(const PageCache&) = delete;
  PageCache& operator=(const PageCache&) = delete;
  ~PageCache() { shrink_to(0); }

  /// Uninitialised memory, or null if there is none.
  void* take(std::size_t bytes);
  void give_back(void* memory, std::size_t bytes) noexcept;

 private:
  static constexpr int kMostKept = 8;
  struct Block {
    void* memory;
    std::size_t bytes;
  };

  void shrink_to(std::size_t bytes) noexcept;
  Block remove(int place) noexcept;

  std::mutex mutex_;
  Block kept_[kMostKept] = {};  ///< The oldest first.
  int kept_count_ = 0;
  std::size_t kept_bytes_ = 0;
  std::size_t used_bytes_ = 0;
  std::size_t most_used_bytes_ = 0;
};

/// Asks the system for the pages of a block on all threads. This is only a hint.
void prefault(ThreadPool& threads, void* memory, std::size_t bytes);

/// values.resize(size), without one thread taking all the page faults.
template <class T>
void resize_on(ThreadPool& threads, std::vector<T>& values, std::size_t size) {
  if (values.empty()) {
    values.reserve(size);
    prefault(threads, values.data(), size * sizeof(T));
  }
  values.resize(size);
}

}  // namespace conformesh

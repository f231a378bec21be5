#include "device/thread_pool.hpp"

#include <fmt/core.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "conformesh/error.hpp"

namespace conformesh {
namespace {

constexpr int kMaxThreads = 1024;

int usable_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

/// Polls for some tens of microseconds, since a solver's launches come faster than a sleeping
/// thread wakes.
template <class Condition>
void spin_until(const Condition& condition) {
  for (int i = 0; i < 1000 && !condition(); ++i) {
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
  }
}

}  // namespace

/// One call of for_each. Tasks are claimed one by one, so a slow thread holds up only its own.
struct TaskBatch {
  FunctionRef<void(Index)> task;
  Index count;
  std::atomic<std::int64_t> next{0};
  std::mutex failure_mutex;
  std::int64_t failed_task = 0;
  std::exception_ptr failure;

  void work() {
    for (std::int64_t i = next++; i < count; i = next++) {
      try {
        task(static_cast<Index>(i));
      } catch (...) {
        next = count;
        const std::lock_guard lock(failure_mutex);
        if (!failure || i < failed_task) {
          failure = std::current_exception();
          failed_task = i;
        }
      }
    }
  }
};

struct ThreadPool::State {
  std::vector<std::thread> workers;
  std::atomic<bool> busy{false};
  std::mutex mutex;
  std::condition_variable work_ready, work_done;
  TaskBatch* batch = nullptr;
  std::atomic<std::uint64_t> generation{0};
  std::atomic<int> working{0};
  bool stopping = false;

  void serve() {
    std::uint64_t served = 0;
    while (true) {
      spin_until([&] { return generation != served; });
      std::unique_lock lock(mutex);
      work_ready.wait(lock, [&] { return generation != served; });
      if (stopping) return;
      served = generation;
      TaskBatch* const current = batch;
      if (current == nullptr) continue;
      ++working;
      lock.unlock();
      current->work();
      lock.lock();
      if (--working == 0) work_done.notify_one();
    }
  }

  void start_workers(int count) {
    try {
      while (std::ssize(workers) < count) workers.emplace_back([this] { serve(); });
    } catch (const std::system_error&) {
      // Ignored: the threads that did start give the same result.
    }
  }

  void run(TaskBatch& current) {
    std::unique_lock lock(mutex);
    batch = &current;
    ++generation;
    lock.unlock();
    work_ready.notify_all();
    current.work();
    spin_until([&] { return working == 0; });
    lock.lock();
    batch = nullptr;
    work_done.wait(lock, [&] { return working == 0; });
  }
};

ThreadPool::ThreadPool(int threads)
    : threads_(threads == 0 ? usable_cores() : threads), state_(std::make_unique<State>()) {
  if (threads < 0 || threads > kMaxThreads) {
    throw InputError(fmt::format("the number of threads is {}; give 1 to {}, or 0 for all cores",
                                 threads, kMaxThreads));
  }
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(state_->mutex);
    state_->stopping = true;
    ++state_->generation;
  }
  state_->work_ready.notify_all();
  for (std::thread& worker : state_->workers) worker.join();
}

void ThreadPool::for_each(Index count, FunctionRef<void(Index)> task) {
  if (count <= 1 || threads_ == 1 || state_->busy.exchange(true)) {
    for (Index i = 0; i < count; ++i) task(i);
    return;
  }
  state_->start_workers(threads_ - 1);
  TaskBatch batch{task, count};
  state_->run(batch);
  state_->busy = false;
  if (batch.failure) std::rethrow_exception(batch.failure);
}

}  // namespace conformesh

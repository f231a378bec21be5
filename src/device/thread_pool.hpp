#pragma once

#include <memory>

#include "device/function_ref.hpp"
#include "kernels/core/kernel.hpp"

namespace conformesh {

/// The host threads of one job. The caller works too, and workers start on first use.
class ThreadPool {
 public:
  /// 0 means one thread for each core that the process may use.
  explicit ThreadPool(int threads);
  ~ThreadPool();

  int threads() const { return threads_; }

  /// Runs task(0) ... task(count - 1) and waits. If tasks throw, the lowest one's exception is
  /// rethrown. A call from within a task runs on that task's thread.
  void for_each(Index count, FunctionRef<void(Index)> task);

 private:
  struct State;
  int threads_;
  std::unique_ptr<State> state_;
};

}  // namespace conformesh

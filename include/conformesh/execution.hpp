// Where a job runs, and how to follow or stop it.
#pragma once

#include <functional>
#include <string_view>

namespace conformesh {

/// `automatic` takes a usable GPU, else the CPU.
enum class Backend { automatic, cpu, cuda };

struct Execution {
  Backend backend = Backend::automatic;
  int threads = 0;         ///< Host threads; 0 means one per core. Results do not depend on it.
  void* stream = nullptr;  ///< A cudaStream_t on which all GPU work is ordered.

  /// Called on the calling thread with the running stage's name, at its start and several times a
  /// second during it. Return false to stop the job with `Cancelled`.
  std::function<bool(std::string_view stage)> progress;
};

}  // namespace conformesh

#pragma once

#include <vector>

#include "conformesh/execution.hpp"
#include "conformesh/points.hpp"
#include "device/job.hpp"

namespace conformesh {

/// Where the caller's data lives. Arrays said to be on the GPU are checked before any work.
struct CallersData {
  Memory memory;
  std::vector<const void*> arrays;

  CallersData(Memory where, std::vector<const void*> addresses = {})
      : memory(where), arrays(std::move(addresses)) {}
  CallersData(const PointsView& points) : memory(points.memory), arrays{points.data} {}
};

/// Runs `work` as a job on the back end that `execution` asks for, and waits for it; every public
/// function starts here. On Backend::automatic, work on host data that runs out of GPU memory, or
/// meets any other failure of the GPU, is run again on the CPU, with a warning.
void run_job(const Execution& execution, const CallersData& data, FunctionRef<void(Job&)> work);

}  // namespace conformesh

#pragma once

#include "conformesh/execution.hpp"
#include "conformesh/points.hpp"
#include "device/job.hpp"

namespace conformesh {

/// Runs `work` as a job on the back end that `execution` asks for; every public function starts
/// here. `input` says where the caller's points live. On Backend::automatic, work that runs out of
/// GPU memory is run again on the CPU, with a warning.
void run_job(const Execution& execution, Memory input, FunctionRef<void(Job&)> work);

}  // namespace conformesh

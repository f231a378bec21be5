// What is settled before a job starts.
#pragma once

#include "conformesh/options.hpp"
#include "conformesh/points.hpp"

namespace conformesh {

inline bool is_flat(Domain domain) {
  return domain == Domain::plane || domain == Domain::disk || domain == Domain::rectangle;
}

/// Throws InputError for options that contradict each other. Each map checks its own.
void check_options(const Options& options);

/// Throws OutOfMemory, with the estimate, if meshing this many points needs more than the machine,
/// the process's control group or its address-space limit has left.
void check_memory(std::size_t points);

/// The same for other work that needs as much. `subject` is a plural, and `advice` an imperative.
void check_memory(std::size_t points, const std::string& subject, const char* advice);

}  // namespace conformesh

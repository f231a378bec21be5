#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "conformesh/error.hpp"
#include "pipeline/checks.hpp"

namespace conformesh {
namespace {

/// The default method's peak on a very large closed surface, beyond the caller's own points.
constexpr double kBytesPerPoint = 390;

/// The number after `key` in a file of words, or with no key its first word.
double number_in(const char* path, const std::string& key, double otherwise) {
  std::ifstream file(path);
  for (std::string word; word != key && file >> word;) {
  }
  double value = 0;
  return file >> value ? value : otherwise;
}

double available_bytes() {
  const auto kilobytes = [](const char* path, const char* key, double otherwise) {
    return 1024 * number_in(path, key, otherwise);
  };
  double bytes = kilobytes("/proc/meminfo", "MemAvailable:", HUGE_VAL) +
                 kilobytes("/proc/meminfo", "SwapFree:", 0);
  for (const char* limit :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    bytes = std::min(bytes,
                     number_in(limit, "", HUGE_VAL) - kilobytes("/proc/self/status", "VmRSS:", 0));
  }
  for (const auto& [resource, key] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    bytes = std::min(bytes,
                     static_cast<double>(limit.rlim_cur) - kilobytes("/proc/self/status", key, 0));
  }
  return std::max(bytes, 0.0);
}

}  // namespace

void check_memory(std::size_t points, const std::string& subject, const char* advice) {
  const double needed = kBytesPerPoint * static_cast<double>(points);
  const double available = available_bytes();
  if (needed <= available) return;
  throw OutOfMemory(fmt::format(
      "{} need about {:.0f} MB of memory, and {:.0f} MB are available; {}, or free some memory",
      subject, needed / 1e6, available / 1e6, advice));
}

void check_memory(std::size_t points) {
  check_memory(points, fmt::format("{} points", points), "thin the cloud with --thin");
}

}  // namespace conformesh

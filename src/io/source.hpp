#pragma once

#include <string>
#include <string_view>

#include "device/job.hpp"

namespace conformesh::io {

/// What a reader is given: a file's bytes, threads, and the way to refuse it or warn about it.
struct Source {
  std::string name;
  std::string_view bytes;
  Job& job;

  /// The 1-based number of the line on which `where`, a part of `bytes`, starts.
  std::size_t line_of(std::string_view where) const;

  [[noreturn]] void fail(std::string_view message) const;
  [[noreturn]] void fail_at(std::string_view where, std::string_view message) const;
  [[noreturn]] void fail_truncated(std::uint64_t promised, std::uint64_t found,
                                   std::string_view things = "points") const;
  void warn(std::string_view message) const;
};

/// A piece of a file, quoted for a message: short, and without control characters.
std::string excerpt(std::string_view text);

}  // namespace conformesh::io

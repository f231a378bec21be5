#include "io/source.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "conformesh/error.hpp"

namespace conformesh::io {

std::size_t Source::line_of(std::string_view where) const {
  const std::string_view before = bytes.substr(0, where.data() - bytes.data());
  return 1 + std::count(before.begin(), before.end(), '\n');
}

void Source::fail(std::string_view message) const {
  throw InputError(fmt::format("{}: {}", name, message));
}

void Source::fail_at(std::string_view where, std::string_view message) const {
  fail(fmt::format("line {}: {}", line_of(where), message));
}

void Source::fail_truncated(std::uint64_t promised, std::uint64_t found,
                            std::string_view things) const {
  fail(fmt::format(
      "the header promises {} {}, but the file holds only {}. It is truncated or damaged: copy or "
      "export it again",
      promised, things, found));
}

void Source::warn(std::string_view message) const {
  job.warn(fmt::format("{}: {}", name, message));
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  std::string shown(text.substr(0, kLongest));
  for (char& c : shown) {
    if (c < ' ' || c > '~') c = c == '\t' ? ' ' : '?';
  }
  return fmt::format("\"{}{}\"", shown, text.size() > kLongest ? "..." : "");
}

}  // namespace conformesh::io

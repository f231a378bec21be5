#include <fmt/core.h>

#include <cmath>
#include <cstdlib>

#include "cli/command.hpp"
#include "conformesh/error.hpp"

namespace conformesh::cli {
namespace {

[[noreturn]] void refuse_value(const std::string& flag, const std::string& expected,
                               const std::vector<std::string>& values, std::size_t which = 0) {
  throw InputError(fmt::format("{} needs {}, not '{}'", flag, expected, values.at(which)));
}

}  // namespace

void Arguments::set(const std::string& flag, std::vector<std::string> values) {
  for (const std::string& value : values) {
    if (value.empty()) throw InputError(flag + " was given an empty value");
  }
  values_[flag] = std::move(values);
}

std::optional<std::string> Arguments::text(const std::string& flag, std::size_t which) const {
  if (!has(flag)) return {};
  return values_.at(flag).at(which);
}

std::optional<double> Arguments::number(const std::string& flag, std::size_t which) const {
  const auto word = text(flag, which);
  if (!word) return {};
  char* end = nullptr;
  const double value = std::strtod(word->c_str(), &end);
  if (*end != '\0' || !std::isfinite(value))
    refuse_value(flag, "a number", values_.at(flag), which);
  return value;
}

std::optional<double> Arguments::positive(const std::string& flag) const {
  const auto value = number(flag);
  if (value && *value <= 0) refuse_value(flag, "a number above 0", values_.at(flag));
  return value;
}

std::optional<std::int64_t> Arguments::integer(const std::string& flag, std::int64_t least,
                                               std::int64_t most) const {
  const auto value = number(flag);  // So that 1e6 is a million.
  if (!value) return {};
  if (*value != std::floor(*value) || *value < static_cast<double>(least) ||
      *value > static_cast<double>(most)) {
    refuse_value(flag, fmt::format("a whole number from {} to {}", least, most), values_.at(flag));
  }
  return static_cast<std::int64_t>(*value);
}

std::vector<std::string> Arguments::all_of(const std::vector<std::string>& flags) const {
  std::vector<std::string> all;
  for (const std::string& flag : flags) {
    if (has(flag)) all.insert(all.end(), values_.at(flag).begin(), values_.at(flag).end());
  }
  return all;
}

}  // namespace conformesh::cli

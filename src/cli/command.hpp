// A command is a table of flags and a function. Only parser.cpp knows how words are parsed.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace conformesh::cli {

enum class Status { done = 0, no_result = 1, wrong_usage = 2 };

struct Flag {
  std::string name;    ///< Such as "--thin" or "-o,--output"; a positional argument has no dash.
  std::string values;  ///< A word for each value that it takes, such as "MIN MAX".
  std::string help;
  std::string group = "Options";
  bool required = false;

  /// The long name, by which Arguments knows the flag.
  std::string key() const { return name.substr(name.find(',') + 1); }
};

using Flags = std::vector<Flag>;

inline Flags operator+(Flags first, const Flags& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The flags that were given. A value of the wrong kind throws an InputError that names its flag.
class Arguments {
 public:
  void set(const std::string& flag, std::vector<std::string> values);

  bool has(const std::string& flag) const { return values_.contains(flag); }
  std::optional<std::string> text(const std::string& flag, std::size_t which = 0) const;
  /// The value of a required flag.
  const std::string& operator[](const std::string& flag) const { return values_.at(flag).front(); }
  std::optional<double> number(const std::string& flag, std::size_t which = 0) const;
  std::optional<double> positive(const std::string& flag) const;
  std::optional<std::int64_t> integer(const std::string& flag, std::int64_t least,
                                      std::int64_t most) const;

  /// Every value of these flags.
  std::vector<std::string> all_of(const std::vector<std::string>& flags) const;

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

struct Command {
  std::string name;
  std::string summary;
  Flags flags;
  std::vector<std::string> examples;
  Status (*run)(const Arguments&);
};

Command mesh_command();
Command map_command();
Command remesh_command();
Command register_command();
Command distances_command();
Command info_command();
Command sample_command();
Command bench_command();

/// Runs the command that the words name, or prints help or the version.
Status parse_and_run(const std::vector<Command>& commands, int argc, const char* const* argv);

}  // namespace conformesh::cli

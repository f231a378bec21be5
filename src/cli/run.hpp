// What the commands share: their common flags, and the steps around the library's job.
#pragma once

#include <chrono>
#include <functional>

#include "cli/command.hpp"
#include "io/write.hpp"

namespace conformesh::cli {

Flag input_flag();
Flag output_flag(const std::string& help);
Flags execution_flags();    ///< --backend, --threads and --quiet.
Flags side_output_flags();  ///< --report and --preview.

struct Output {
  std::string path;
  Content content;
};

/// One run of a command. It follows the common flags, and keeps the warnings and the times of
/// reading and writing for the report.
class Run {
 public:
  explicit Run(const Arguments& arguments);
  Run(const Run&) = delete;

  const Execution& execution() const { return execution_; }
  io::OutputSet& outputs() { return outputs_; }  ///< finish() commits them.

  /// Refuses outputs, --report and --preview among them, that cannot be written or that would
  /// replace an input or each other. Call it before any work.
  void check_outputs(std::vector<Output> outputs, std::vector<std::string> inputs);

  PointCloud read(const std::string& path);

  /// Runs a job, with `subject` in front of the message of any error.
  void compute(const std::string& subject, const std::function<void()>& job);

  /// Draws the picture if --preview asks for one. finish() writes it.
  void draw_preview(const std::function<std::string()>& draw);

  void write(const std::string& path, const Result& result, WriteOptions options);

  void warn(const std::string& subject, const std::vector<std::string>& warnings);

  /// Adds the warnings and times of reading and writing.
  void complete(Report& report) const;

  /// Writes --report and --preview, puts all outputs in their places, and prints the summary.
  void finish(const std::string& report_json, const std::string& summary);

 private:
  double elapsed() const;
  bool on_progress(std::string_view stage);

  const Arguments& arguments_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Execution execution_;
  bool quiet_;
  bool standard_output_is_taken_ = false;
  double next_progress_ = 0.2;
  double read_seconds_ = 0;
  double write_seconds_ = 0;
  std::vector<std::string> file_warnings_;
  std::string preview_;
  io::OutputSet outputs_;
};

/// The path, or "standard input".
std::string input_name(const std::string& path);

}  // namespace conformesh::cli

#include "cli/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/console.hpp"
#include "conformesh/error.hpp"
#include "pipeline/parse_backend.hpp"

namespace conformesh::cli {
namespace {

std::string about(const std::string& subject, const std::string& message) {
  return subject.empty() || message.starts_with(subject) ? message : subject + ": " + message;
}

}  // namespace

Flag input_flag() {
  return {"IN", "FILE", "The cloud: PLY, PCD, LAS, OBJ, OFF, STL, NPY or text; - is standard input",
          "Options", true};
}

Flag output_flag(const std::string& help) { return {"-o,--output", "OUT", help, "Options", true}; }

Flags execution_flags() {
  return {{"--backend", "NAME", "auto (a usable GPU, else the CPU), cpu or cuda"},
          {"--threads", "N", "Host threads (default: one per core)"},
          {"-q,--quiet", "", "Print only warnings and errors"}};
}

Flags side_output_flags() {
  return {{"--report", "FILE.json", "Write the figures, times and warnings"},
          {"--preview", "FILE.png", "Write a picture of the result"}};
}

std::string input_name(const std::string& path) { return path == "-" ? "standard input" : path; }

Run::Run(const Arguments& arguments) : arguments_(arguments), quiet_(arguments.has("--quiet")) {
  execution_.backend = parse_backend(arguments.text("--backend").value_or("auto"));
  execution_.threads = static_cast<int>(arguments.integer("--threads", 0, 1024).value_or(0));
  if (!quiet_) execution_.progress = [this](std::string_view stage) { return on_progress(stage); };
}

double Run::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Run::on_progress(std::string_view stage) {
  if (const double now = elapsed(); now >= next_progress_) {
    show_progress(stage, now);
    next_progress_ = now + 0.1;
  }
  return true;
}

void Run::check_outputs(std::vector<Output> outputs, std::vector<std::string> inputs) {
  if (const auto path = arguments_.text("--report")) outputs.push_back({*path, Content::other});
  if (const auto path = arguments_.text("--preview")) {
    if (!(path->ends_with(".png") || path->ends_with(".PNG") || *path == "-")) {
      throw InputError(*path + ": a preview is a PNG picture; end its name with .png");
    }
    outputs.push_back({*path, Content::other});
  }
  if (std::count(inputs.begin(), inputs.end(), "-") > 1) {
    throw InputError("only one input can be standard input");
  }
  std::vector<std::string> taken = std::move(inputs);
  for (const Output& output : outputs) {
    if (output.path == "-" && std::exchange(standard_output_is_taken_, true)) {
      throw InputError("only one output can be standard output");
    }
    check_output(output.path, output.content, taken);
    if (output.path != "-") taken.push_back(output.path);
  }
}

PointCloud Run::read(const std::string& path) {
  const double before = elapsed();
  PointCloud cloud = read_cloud(path, execution_);
  read_seconds_ += elapsed() - before;
  warn(input_name(path), cloud.warnings);
  file_warnings_.insert(file_warnings_.end(), cloud.warnings.begin(), cloud.warnings.end());
  return cloud;
}

void Run::compute(const std::string& subject, const std::function<void()>& job) {
  try {
    job();
  } catch (const InputError& error) {
    throw InputError(about(subject, error.what()));
  } catch (const Error& error) {
    throw ComputeError(about(subject, error.what()));
  }
}

void Run::draw_preview(const std::function<std::string()>& draw) {
  if (!arguments_.has("--preview")) return;
  if (!quiet_) show_progress("preview", elapsed());
  preview_ = draw();
}

void Run::write(const std::string& path, const Result& result, WriteOptions options) {
  options.flat = arguments_.has("--flat");
  options.execution = execution_;
  const double before = elapsed();
  const std::vector<std::string> warnings = io::add_result(outputs_, path, result, options);
  write_seconds_ += elapsed() - before;
  warn(path, warnings);
  file_warnings_.insert(file_warnings_.end(), warnings.begin(), warnings.end());
}

void Run::warn(const std::string& subject, const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) print_warning(about(subject, warning));
}

void Run::complete(Report& report) const {
  report.seconds.insert(report.seconds.begin(), {"read", read_seconds_});
  report.seconds.push_back({"write", write_seconds_});
  report.warnings.insert(report.warnings.end(), file_warnings_.begin(), file_warnings_.end());
}

void Run::finish(const std::string& report_json, const std::string& summary) {
  if (const auto path = arguments_.text("--report")) {
    outputs_.add(*path, report_json.ends_with('\n') ? report_json : report_json + '\n');
  }
  if (const auto path = arguments_.text("--preview")) outputs_.add(*path, preview_);
  outputs_.commit();
  if (quiet_) return;
  const std::string text = fmt::format("{}Done in {:.2f} s.\n", summary, elapsed());
  standard_output_is_taken_ ? print_note(text) : print_result(text);
}

}  // namespace conformesh::cli

#include "io/write.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "conformesh/error.hpp"
#include "device/cpu_device.hpp"
#include "io/formats.hpp"
#include "io/text.hpp"

namespace conformesh {
namespace io {
namespace {

struct Writer {
  std::string_view extension;
  void (*write)(Job&, const Table&, OutputFile&);
  bool holds_mesh;
  bool holds_points;
  bool holds_map = true;

  bool holds(Content content) const { return content == Content::mesh ? holds_mesh : holds_points; }
};

constexpr Writer kWriters[] = {
    {"ply", write_ply, true, true},        {"obj", write_obj, true, true},
    {"off", write_off, true, true, false}, {"stl", write_stl, true, false},
    {"glb", write_glb, true, true},        {"csv", write_csv, false, true},
    {"npy", write_npy, false, true},       {"xyz", write_xyz, false, true},
};

const Writer& writer_for(const std::string& path, Content content) {
  std::string extension = extension_of(path);
  if (extension.empty() && is_stream(path)) extension = "ply";
  std::string choices;
  const char* problem = "its extension names no output format";
  for (const Writer& writer : kWriters) {
    if (writer.extension == extension) {
      if (writer.holds(content)) return writer;
      problem = content == Content::mesh ? "that format holds no faces" : "that format needs faces";
    }
    if (writer.holds(content)) choices += fmt::format(" .{}", writer.extension);
  }
  throw InputError(fmt::format("{}: {}. End the name with one of{}", path, problem, choices));
}

std::vector<std::string> add_table(OutputSet& outputs, const std::string& path, const Table& table,
                                   const Execution& execution) {
  const Writer& writer = writer_for(path, table.faces.empty() ? Content::points : Content::mesh);
  CpuDevice device(execution.threads);
  Job job(device, execution);
  const Stage stage(job, "write");
  outputs.add_with(path, [&](OutputFile& file) { writer.write(job, table, file); });
  job.poll();
  std::vector<std::string> warnings = job.warnings();
  for (std::string& warning : warnings) warning = fmt::format("{}: {}", path, warning);
  return warnings;
}

}  // namespace

std::vector<std::string> add_result(OutputSet& outputs, const std::string& path,
                                    const Result& result, const WriteOptions& options) {
  std::vector<std::string> warnings =
      add_table(outputs, path, table_of(result, options), options.execution);
  if (result.faces.empty() && !options.flat && !writer_for(path, Content::points).holds_map) {
    warnings.push_back(
        path +
        ": that format holds the points without their map; use .ply, .csv or .npy, or --flat");
  }
  return warnings;
}

std::vector<std::string> add_cloud(OutputSet& outputs, const std::string& path, PointsView points,
                                   const std::vector<Property>& properties,
                                   const Execution& execution) {
  return add_table(outputs, path, table_of(points, properties), execution);
}

}  // namespace io

std::vector<std::string> write_result(const std::string& path, const Result& result,
                                      const WriteOptions& options) {
  io::OutputSet outputs;
  std::vector<std::string> warnings = io::add_result(outputs, path, result, options);
  outputs.commit();
  return warnings;
}

std::vector<std::string> write_cloud(const std::string& path, PointsView points,
                                     const std::vector<Property>& properties,
                                     const Execution& execution) {
  io::OutputSet outputs;
  std::vector<std::string> warnings = io::add_cloud(outputs, path, points, properties, execution);
  outputs.commit();
  return warnings;
}

void check_output(const std::string& path, Content content,
                  const std::vector<std::string>& others) {
  for (const std::string& other : others) {
    if (other.empty() || !io::is_same_file(path, other)) continue;
    throw InputError(fmt::format(
        "{}: writing it would overwrite {}, which this job also uses. Choose another name", path,
        other == "-" ? "the input" : other));
  }
  // Opening a pipe would wait for its reader, and closing it would end that reader's input.
  if (!io::is_stream(path)) const io::OutputFile trial(path);
  if (content == Content::other) return;
  io::writer_for(path, content);
  if (path == "-" && isatty(STDOUT_FILENO) != 0) {
    throw InputError("binary PLY would go to the terminal. Redirect it, or name an output file");
  }
}

}  // namespace conformesh

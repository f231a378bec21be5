#include <fmt/core.h>

#include "cli/console.hpp"
#include "cli/json.hpp"
#include "cli/map_flags.hpp"
#include "cli/run.hpp"
#include "cli/summary.hpp"
#include "conformesh/error.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh::cli {
namespace {

CloudInfo measure_cloud(const PointCloud& cloud) {
  CloudInfo info;
  info.format = cloud.format;
  info.rows = cloud.size();
  info.warnings = cloud.warnings;
  for (const Property& property : cloud.properties) info.properties.push_back(property.name);
  Box box;
  for (std::size_t row = 0; row < info.rows; ++row) {
    const auto [x, y, z] = cloud.point(row);
    if (!(std::isfinite(x) && std::isfinite(y) && std::isfinite(z))) continue;
    box.add({x, y, z});
    ++info.points;
  }
  info.bbox_min = {box.low.x, box.low.y, box.low.z};
  info.bbox_max = {box.high.x, box.high.y, box.high.z};
  return info;
}

std::string describe_point(const Point& p) {
  return fmt::format("{:.10g} {:.10g} {:.10g}", p[0], p[1], p[2]);
}

std::string describe_cloud(const std::string& input, const CloudInfo& info) {
  std::string text = summary_line("Input", fmt::format("{} ({})", input, info.format));
  std::string points = counted(info.points, "point");
  if (info.rows > info.points)
    points += ", and " + counted(info.rows - info.points, "non-finite row");
  text += summary_line("Size", points);
  if (info.points > 0) {
    text += summary_line("Minimum", describe_point(info.bbox_min));
    text += summary_line("Maximum", describe_point(info.bbox_max));
  }
  std::string names;
  for (const std::string& name : info.properties) names += (names.empty() ? "" : ", ") + name;
  if (!names.empty()) text += summary_line("Properties", names);
  if (const auto& found = info.topology) {
    const auto& loops = found->boundary_loops;
    text +=
        summary_line("Surface", describe_topology(found->components, found->genus, loops.size()));
    for (const auto& loop : loops) text += summary_line("Loop", counted(loop.size(), "point"));
  }
  return text;
}

Status run_info(const Arguments& arguments) {
  for (const Flag& flag : cleaning_flags()) {
    if (arguments.has(flag.key()) && !arguments.has("--topology")) {
      throw InputError(flag.key() + " applies only with --topology");
    }
  }
  Run run(arguments);
  Options options = read_options(arguments, run.execution());
  const std::string input = input_name(arguments["IN"]);
  const PointCloud cloud = run.read(arguments["IN"]);
  CloudInfo info = measure_cloud(cloud);
  if (arguments.has("--topology")) {
    read_marked_rows(arguments, cloud, options);
    Topology found;
    run.compute(input, [&] { found = topology(cloud.view(), options); });
    run.warn(input, found.warnings);
    info.warnings.insert(info.warnings.end(), found.warnings.begin(), found.warnings.end());
    info.topology = std::move(found);
  }
  print_result(arguments.has("--json") ? to_json(info) : describe_cloud(input, info));
  return Status::done;
}

}  // namespace

Command info_command() {
  const Flags own{input_flag(),
                  {"--topology", "", "Find the components, genus and boundary loops"},
                  {"--json", "", "Print JSON, which lists the rows along each loop"}};
  return {"info",
          "Describe a cloud: its size, its box and its topology",
          own + execution_flags() + cleaning_flags(),
          {"info scan.ply", "info scan.ply --topology --json"},
          run_info};
}

}  // namespace conformesh::cli

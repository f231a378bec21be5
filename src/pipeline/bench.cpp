#include "pipeline/bench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "conformesh/error.hpp"
#include "conformesh/sample.hpp"

namespace conformesh {
namespace {

using RowTriple = std::array<std::int32_t, 3>;

/// The faces by input rows, each starting at its lowest, in ascending order.
std::vector<RowTriple> canonical_faces(const Result& result) {
  std::vector<RowTriple> faces(result.faces.size() / 3);
  for (std::size_t f = 0; f < faces.size(); ++f) {
    for (int k = 0; k < 3; ++k) faces[f][k] = result.source_index[result.faces[3 * f + k]];
    std::rotate(faces[f].begin(), std::min_element(faces[f].begin(), faces[f].end()),
                faces[f].end());
  }
  std::sort(faces.begin(), faces.end());
  return faces;
}

/// Runs mesh(), and appends the time of the whole call to its stages.
Result timed_mesh(PointsView points, Options options, Backend backend) {
  options.execution.backend = backend;
  const auto start = std::chrono::steady_clock::now();
  Result result = mesh(points, options);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  result.report.seconds.push_back({"total", elapsed.count()});
  return result;
}

/// A first small job creates the context and loads the libraries, which a process does once.
Result timed_mesh_on_warm_gpu(PointsView points, const Options& options) {
  timed_mesh(sample(Shape::sphere, 1000), {options.execution}, Backend::cuda);
  return timed_mesh(points, options, Backend::cuda);
}

std::string stage_table(const Report& cpu, const Report* gpu) {
  std::string table = fmt::format("{:<24}{:>10}", "stage", "cpu s");
  if (gpu != nullptr) table += fmt::format("{:>10}{:>10}", "cuda s", "speed-up");
  for (const StageTime& time : cpu.seconds) {
    table += fmt::format("\n{:<24}{:>10.3f}", time.stage, time.seconds);
    if (gpu == nullptr) continue;
    for (const auto& [stage, seconds] : gpu->seconds) {
      if (stage != time.stage) continue;
      table += fmt::format("{:>10.3f}{:>10.2f}", seconds, time.seconds / seconds);
    }
  }
  return table + "\n";
}

}  // namespace

ResultDifference difference_between(const Result& first, const Result& second) {
  ResultDifference difference{0, std::ssize(first.map) + std::ssize(second.map), 0};
  const std::vector<std::int32_t>& rows = second.source_index;
  for (std::size_t v = 0; v < first.map.size(); ++v) {
    const auto match = std::lower_bound(rows.begin(), rows.end(), first.source_index[v]);
    if (match == rows.end() || *match != first.source_index[v]) continue;
    const Point &a = first.map[v], &b = second.map[match - rows.begin()];
    difference.map = std::max(difference.map, std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]));
    difference.vertices -= 2;
  }
  const std::vector<RowTriple> a = canonical_faces(first), b = canonical_faces(second);
  std::vector<RowTriple> unshared;
  std::set_symmetric_difference(a.begin(), a.end(), b.begin(), b.end(),
                                std::back_inserter(unshared));
  difference.faces = std::ssize(unshared);
  return difference;
}

std::string bench(PointsView points, const Options& options) {
  const Result cpu = timed_mesh(points, options, Backend::cpu);
  Result gpu;
  try {
    gpu = timed_mesh_on_warm_gpu(points, options);
  } catch (const BackendError& error) {
    return stage_table(cpu.report, nullptr) + fmt::format("cuda did not run: {}\n", error.what());
  }
  const ResultDifference difference = difference_between(cpu, gpu);
  std::string text = stage_table(cpu.report, &gpu.report);
  text += fmt::format("largest difference in the map: {:.2e}\n", difference.map);
  text += fmt::format("in only one result: {} vertices, {} faces\n", difference.vertices,
                      difference.faces);
  for (const std::string& warning : gpu.report.warnings) text += "cuda warns: " + warning + "\n";
  return text;
}

}  // namespace conformesh

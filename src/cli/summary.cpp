#include "cli/summary.hpp"

#include <fmt/core.h>

#include "preview/figure.hpp"

namespace conformesh::cli {
namespace {

std::string describe_set_aside(const SetAside& aside) {
  const std::pair<std::int64_t, const char*> reasons[] = {
      {aside.non_finite, "non-finite row"},
      {aside.duplicates, "duplicate"},
      {aside.near_duplicates, "near duplicate"},
      {aside.outliers, "outlier"},
      {aside.specks, "speck point"},
      {aside.thinned, "thinned point"},
      {aside.outside_boundary, "outside point"}};
  std::string text;
  for (const auto& [count, noun] : reasons) {
    if (count > 0) text += (text.empty() ? "" : ", ") + counted(count, noun);
  }
  return text.empty() ? "" : summary_line("Set aside", text);
}

std::string describe_map(const Report& report) {
  std::string text =
      fmt::format("{}, method {}, on {}", report.domain, report.method, report.backend);
  if (report.flat.modulus) text += fmt::format("; modulus {:.5f}", *report.flat.modulus);
  if (const auto& tau = report.handles.tau) {
    text += fmt::format("; tau {:.5f} + {:.5f}i", tau->real(), tau->imag());
  }
  if (const auto& energy = report.handles.energy_over_area) {
    text += fmt::format("; energy over area {:.4f}", *energy);
  }
  return text;
}

}  // namespace

std::string counted(std::size_t count, const std::string& noun) {
  return drawing::with_commas(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string summary_line(const std::string& heading, const std::string& text) {
  return fmt::format("{:<11}{}\n", heading, text);
}

std::string describe_topology(int components, int genus, std::size_t boundary_loops) {
  return fmt::format("{}, genus {}, {}", counted(components, "component"), genus,
                     boundary_loops == 0 ? "closed" : counted(boundary_loops, "boundary loop"));
}

std::string describe_job(const std::string& input, const Report& report) {
  const Quality& quality = report.quality;
  return summary_line("Input", input + ": " + counted(report.input_points, "point")) +
         describe_set_aside(report.set_aside) +
         summary_line("Surface",
                      describe_topology(report.components, report.genus, report.boundary_loops) +
                          fmt::format(", area {:.6g}", quality.area)) +
         summary_line("Map", describe_map(report)) +
         summary_line("Quality",
                      fmt::format("mean angle error {:.3g} degrees, mean |mu| {:.3g}, {}",
                                  quality.mean_angle_error, quality.mean_mu,
                                  counted(quality.folds, "fold")));
}

std::string describe_output(const std::string& path, const Result& result) {
  std::string text = (path == "-" ? "standard output" : path) + ": ";
  text += counted(result.points.size(), "point");
  if (!result.faces.empty()) {
    text += ", " + counted(result.faces.size() / result.face_size,
                           result.face_size == 4 ? "quad" : "triangle");
  }
  return summary_line("Output", text);
}

}  // namespace conformesh::cli

#include "cli/map_flags.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/json.hpp"
#include "conformesh/error.hpp"

namespace conformesh::cli {
namespace {

/// `flag` has an effect only where `selector` has one of `values`.
struct Dependency {
  std::string flag;
  std::string selector;
  std::vector<std::string> values;
};

void refuse_idle_flags(const Arguments& arguments) {
  const std::vector<Dependency> dependencies{
      {"--weight", "--method", {"north-south", "relaxation"}},
      {"--angle-range", "--method", {"dncp", "welding"}},
      {"--parts", "--method", {"welding"}},
      {"--boundary", "--domain", {"auto", "plane", "disk", "rectangle"}},
      {"--corners", "--domain", {"auto", "rectangle"}},
      {"--modulus", "--domain", {"auto", "rectangle"}},
      {"--modulus", "--method", {"lattice"}},
      {"--tau", "--domain", {"auto", "torus"}},
      {"--generators", "--domain", {"auto", "hyperbolic"}}};
  for (const auto& [flag, selector, values] : dependencies) {
    const std::string chosen = arguments.text(selector).value_or("auto");
    if (!arguments.has(flag) || std::count(values.begin(), values.end(), chosen) > 0) continue;
    std::string choices;
    for (const std::string& value : values) choices += (choices.empty() ? "" : " or ") + value;
    throw InputError(fmt::format("{} applies only with {} {}", flag, selector, choices));
  }
}

}  // namespace

Flags cleaning_flags() {
  const std::string group = "The surface";
  return {{"--keep-outliers", "", "Mesh stray far points too", group},
          {"--fill-holes", "", "Close the inner holes of an open surface", group},
          {"--thin", "SPACING", "Use an even subsample with this spacing", group},
          {"--genus", "N", "The genus, where the points leave it in doubt", group},
          {"--boundary", "FILE", "The outer boundary in order: a row or x y z on each line", group},
          {"--epsilon", "LENGTH", "Radius of the cubic lattice's neighbourhood", group},
          {"--cell", "LENGTH", "Edge of the cubic lattice's cells", group}};
}

Flags map_flags() {
  const std::string group = "The map";
  return {
      {"--domain", "NAME", "auto, sphere, plane, disk, rectangle, torus or hyperbolic", group},
      {"--method", "NAME",
       "auto (the first that is listed for the domain), or\n"
       "sphere: cotangent, voronoi, north-south, relaxation, lattice\n"
       "plane: conformal, dncp, welding, floater-reimers\n"
       "disk: conformal, harmonic, double-cover, floater-reimers\n"
       "rectangle: conformal, lattice; torus: harmonic, lattice\n"
       "hyperbolic: yamabe, lattice, harmonic (with --generators)",
       group},
      {"--smooth", "", "Write the denoised positions, not the measured ones", group},
      {"--strict", "", "Fail where the self-check would warn", group},
      {"--corners", "FILE", "rectangle: four corners, counter-clockwise, the width first", group},
      {"--weight", "NAME",
       "north-south: gaussian, constant, exponential, inverse-square, wendland,\n"
       "special; relaxation: adaptive, uniform, inverse-length",
       group},
      {"--angle-range", "MIN MAX", "dncp, welding: boundary angles kept (default: 15 120)", group},
      {"--parts", "N", "welding: the number of parts (default: 2)", group},
      {"--modulus", "M", "lattice: map harmonically to the rectangle of this height over width",
       group},
      {"--tau", "RE IM", "Map harmonically to the flat torus with this period", group},
      {"--generators", "REPORT.json", "Map harmonically to an earlier report's hyperbolic surface",
       group}};
}

Flags property_flags() {
  return {{"--flat", "", "Put the vertices at their mapped positions"},
          {"--normals", "", "Write a normal for each vertex"},
          {"--curvature", "", "Write the mean curvature at each vertex"}};
}

Options read_options(const Arguments& arguments, const Execution& execution) {
  Options options;
  options.execution = execution;
  options.domain = parse_domain(arguments.text("--domain").value_or("auto"));
  options.method = arguments.text("--method").value_or("auto");
  refuse_idle_flags(arguments);

  options.keep_outliers = arguments.has("--keep-outliers");
  options.fill_holes = arguments.has("--fill-holes");
  options.smooth = arguments.has("--smooth");
  options.strict = arguments.has("--strict");
  options.normals = arguments.has("--normals");
  options.curvature = arguments.has("--curvature");
  options.thin = arguments.positive("--thin").value_or(0);
  options.genus = arguments.integer("--genus", 0, 10'000);

  options.sphere.weight = arguments.text("--weight").value_or("");
  options.flat.modulus = arguments.positive("--modulus");
  options.flat.parts = static_cast<int>(arguments.integer("--parts", 1, 1024).value_or(2));
  for (std::size_t end = 0; end < 2; ++end) {
    double& angle = options.flat.angle_range[end];
    angle = arguments.number("--angle-range", end).value_or(angle);
  }
  if (const auto real = arguments.number("--tau", 0)) {
    options.handles.tau = {*real, arguments.number("--tau", 1).value_or(0)};
  }
  if (const auto report = arguments.text("--generators")) {
    options.handles.generators = read_generators(*report);
  }
  options.lattice.epsilon = arguments.positive("--epsilon");
  options.lattice.cell = arguments.positive("--cell");
  return options;
}

void read_marked_rows(const Arguments& arguments, const PointCloud& cloud, Options& options) {
  if (const auto path = arguments.text("--boundary")) {
    options.flat.boundary = read_rows(*path, cloud.view());
  }
  if (const auto path = arguments.text("--corners")) {
    options.flat.corners = read_rows(*path, cloud.view());
    if (options.flat.corners.size() != 4) {
      throw InputError(fmt::format("{}: a rectangle has 4 corners, but the file lists {}", *path,
                                   options.flat.corners.size()));
    }
  }
}

std::vector<std::string> input_files(const Arguments& arguments) {
  return arguments.all_of({"IN", "--boundary", "--corners", "--generators"});
}

}  // namespace conformesh::cli

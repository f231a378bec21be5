#include "conformesh/remesh.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "cli/map_flags.hpp"
#include "cli/run.hpp"
#include "cli/summary.hpp"
#include "conformesh/error.hpp"
#include "conformesh/preview.hpp"

namespace conformesh::cli {
namespace {

RemeshOptions read_grid(const Arguments& arguments) {
  if (arguments.has("--quads") == arguments.has("--level")) {
    throw InputError("give either --quads N or --level L");
  }
  if (arguments.has("--all-levels") && !arguments.has("--level")) {
    throw InputError("--all-levels applies only with --level");
  }
  if (arguments.has("--all-levels") && arguments["--output"] == "-") {
    throw InputError("--all-levels writes several files; give -o a file name");
  }
  return {arguments.integer("--quads", 1, kMaxPoints), arguments.integer("--level", 0, 12),
          arguments.has("--all-levels"), arguments.has("--adaptive")};
}

/// mesh.ply gives mesh-level2.ply.
std::string level_path(const std::filesystem::path& output, std::size_t level) {
  return output.parent_path() /
         fmt::format("{}-level{}{}", output.stem().string(), level, output.extension().string());
}

Status run_remesh(const Arguments& arguments) {
  Run run(arguments);
  const RemeshOptions grid = read_grid(arguments);
  Options options = read_options(arguments, run.execution());
  const std::string& output = arguments["--output"];
  const std::string input = input_name(arguments["IN"]);
  std::vector<Output> outputs{{output, Content::mesh}};
  for (int level = 0; grid.all_levels && level <= grid.level; ++level) {
    outputs.push_back({level_path(output, level), Content::mesh});
  }
  run.check_outputs(outputs, input_files(arguments));

  const PointCloud cloud = run.read(arguments["IN"]);
  read_marked_rows(arguments, cloud, options);
  std::vector<Remeshed> meshes;
  run.compute(input, [&] { meshes = remesh(cloud.view(), grid, options); });
  Report& report = meshes.back().mesh.report;
  run.warn(input, report.warnings);
  run.draw_preview([&] { return preview(meshes.back().mesh, Pattern::edges); });

  std::string summary = describe_job(input, report);
  const auto write = [&](const std::string& path, const Remeshed& remeshed) {
    run.write(path, remeshed.mesh, {&cloud, interpolate(cloud.properties, remeshed.blends)});
    summary += describe_output(path, remeshed.mesh);
  };
  for (std::size_t level = 0; grid.all_levels && level < meshes.size(); ++level) {
    write(level_path(output, level), meshes[level]);
  }
  write(output, meshes.back());
  run.complete(report);
  run.finish(to_json(report), summary);
  return Status::done;
}

}  // namespace

Command remesh_command() {
  const Flags own{
      input_flag(),
      output_flag("The mesh: .ply, .obj, .off, .stl or .glb"),
      {"--quads", "N", "About this many quads"},
      {"--level", "L", "Triangles on 642, 2562, 10242, ... vertices for L = 0, 1, 2, ..."},
      {"--all-levels", "", "Also write each level up to L, as OUT-level0.ply and so on"},
      {"--adaptive", "", "Refine where the map shrinks the surface, as it does limbs"}};
  return {"remesh",
          "Make a quad mesh or levels of detail through the conformal map",
          own + side_output_flags() + property_flags() + execution_flags() + cleaning_flags() +
              map_flags(),
          {"remesh scan.ply -o quads.obj --quads 25000",
           "remesh scan.ply -o detail.ply --level 3 --all-levels --adaptive"},
          run_remesh};
}

}  // namespace conformesh::cli

// `mesh` and `map`, which differ only in what they write.
#include "cli/map_flags.hpp"
#include "cli/run.hpp"
#include "cli/summary.hpp"
#include "conformesh/preview.hpp"

namespace conformesh::cli {
namespace {

Status mesh_or_map(const Arguments& arguments, Content content) {
  Run run(arguments);
  Options options = read_options(arguments, run.execution());
  const std::string& output = arguments["--output"];
  const std::string input = input_name(arguments["IN"]);
  run.check_outputs({{output, content}}, input_files(arguments));

  const PointCloud cloud = run.read(arguments["IN"]);
  read_marked_rows(arguments, cloud, options);
  Result result;
  run.compute(input, [&] {
    result = content == Content::mesh ? mesh(cloud.view(), options) : map(cloud.view(), options);
    run.draw_preview([&] {
      return content == Content::mesh ? preview(result) : preview(mesh(cloud.view(), options));
    });
  });
  run.warn(input, result.report.warnings);

  run.write(output, result, {&cloud});
  run.complete(result.report);
  run.finish(to_json(result.report),
             describe_job(input, result.report) + describe_output(output, result));
  return Status::done;
}

Flags mesh_or_map_flags(const std::string& output_help) {
  return Flags{input_flag(), output_flag(output_help)} + side_output_flags() + property_flags() +
         execution_flags() + cleaning_flags() + map_flags();
}

}  // namespace

Command mesh_command() {
  return {"mesh",
          "Triangulate a cloud's own points, with their conformal map",
          mesh_or_map_flags("The mesh: .ply, .obj, .off, .stl or .glb"),
          {"mesh scan.ply -o mesh.ply", "mesh scan.xyz -o mesh.glb --preview mesh.png",
           "mesh face.ply -o flat.obj --domain disk --fill-holes --flat --report face.json"},
          [](const Arguments& arguments) { return mesh_or_map(arguments, Content::mesh); }};
}

Command map_command() {
  return {"map",
          "Map every point of a cloud conformally, without faces",
          mesh_or_map_flags("The points with their images: .ply, .csv or .npy"),
          {"map scan.ply -o map.csv", "map face.ply -o map.npy --domain rectangle"},
          [](const Arguments& arguments) { return mesh_or_map(arguments, Content::points); }};
}

}  // namespace conformesh::cli

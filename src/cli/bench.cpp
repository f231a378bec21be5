#include "pipeline/bench.hpp"

#include "cli/console.hpp"
#include "cli/map_flags.hpp"
#include "cli/run.hpp"

namespace conformesh::cli {
namespace {

Status run_bench(const Arguments& arguments) {
  Run run(arguments);
  Options options = read_options(arguments, run.execution());
  const PointCloud cloud = run.read(arguments["IN"]);
  read_marked_rows(arguments, cloud, options);
  std::string table;
  run.compute(input_name(arguments["IN"]), [&] { table = bench(cloud.view(), options); });
  print_result(table);
  return Status::done;
}

}  // namespace

Command bench_command() {
  Flags execution = execution_flags();
  std::erase_if(execution, [](const Flag& flag) { return flag.key() == "--backend"; });
  return {"bench",
          "Mesh a cloud on each back end, and compare times and results",
          Flags{input_flag()} + execution + cleaning_flags() + map_flags(),
          {"bench scan.ply"},
          run_bench};
}

}  // namespace conformesh::cli

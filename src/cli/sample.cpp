#include "conformesh/sample.hpp"

#include <fmt/core.h>

#include <limits>

#include "cli/run.hpp"
#include "cli/summary.hpp"
#include "conformesh/error.hpp"

namespace conformesh::cli {
namespace {

std::string landmark_lines(int subject) {
  std::string text;
  for (const auto& [x, y, z] : face_landmarks(subject)) text += fmt::format("{} {} {}\n", x, y, z);
  return text;
}

Status run_sample(const Arguments& arguments) {
  constexpr int kLargest = std::numeric_limits<int>::max();
  Run run(arguments);
  const Shape shape = parse_shape(arguments["SHAPE"]);
  const std::int64_t count = arguments.integer("--points", 1, kMaxPoints).value_or(20'000);
  const std::int64_t seed = arguments.integer("--seed", 0, kLargest).value_or(1);
  const int subject = static_cast<int>(arguments.integer("--subject", 0, kLargest).value_or(0));
  for (const std::string flag : {"--subject", "--landmarks"}) {
    if (arguments.has(flag) && shape != Shape::face) {
      throw InputError(flag + " applies only to the shape face");
    }
  }
  const std::string& output = arguments["--output"];
  const auto landmarks = arguments.text("--landmarks");
  std::vector<Output> outputs{{output, Content::points}};
  if (landmarks) outputs.push_back({*landmarks, Content::other});
  run.check_outputs(outputs, {});

  run.warn(output, io::add_cloud(run.outputs(), output, sample(shape, count, seed, subject), {},
                                 run.execution()));
  if (landmarks) run.outputs().add(*landmarks, landmark_lines(subject));
  run.finish("", summary_line("Output", output + ": " + counted(count, "point")));
  return Status::done;
}

}  // namespace

Command sample_command() {
  return {
      "sample",
      "Generate a cloud to try things on",
      {{"SHAPE", "NAME", "sphere, ellipsoid, bumpy, torus, genus2, sheet or face", "Options", true},
       output_flag("The cloud: .ply, .xyz, .csv or .npy"),
       {"--points", "N", "How many (default: 20000)"},
       {"--seed", "N", "Chooses the points (default: 1)"},
       {"--subject", "N", "face: chooses its proportions (default: 0)"},
       {"--landmarks", "FILE", "face: write its six landmarks"},
       {"-q,--quiet", "", "Print only warnings and errors"}},
      {"sample bumpy -o bumpy.ply --points 1e5",
       "sample face -o face.ply --subject 1 --landmarks face.txt"},
      run_sample};
}

}  // namespace conformesh::cli

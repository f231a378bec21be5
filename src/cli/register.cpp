#include <fmt/core.h>

#include "cli/console.hpp"
#include "cli/run.hpp"
#include "cli/summary.hpp"
#include "conformesh/error.hpp"
#include "conformesh/preview.hpp"
#include "conformesh/registration.hpp"
#include "io/cloud_list.hpp"
#include "io/output_file.hpp"

namespace conformesh::cli {
namespace {

Flags teichmuller_flags() {
  return {{"--method", "NAME", "auto, quadratic-differential (the default) or tempo"},
          {"--gamma", "G", "tempo: the weight of the second-order term (default: 0.5)"}};
}

RegistrationOptions read_registration_options(const Arguments& arguments, const Run& run) {
  RegistrationOptions options{run.execution(), arguments.text("--method").value_or("auto"),
                              arguments.number("--gamma")};
  if (options.gamma && options.method != "tempo") {
    throw InputError("--gamma applies only with --method tempo");
  }
  return options;
}

/// `side` is 0 for the source and 1 for the target.
LandmarkedCloud with_landmarks(const Arguments& arguments, const PointCloud& cloud, int side) {
  LandmarkedCloud marked;
  marked.points = cloud.view();
  marked.name = input_name(arguments[side == 0 ? "SRC" : "DST"]);
  if (const auto path = arguments.text("--landmarks", side)) {
    marked.landmarks = read_positions(*path, cloud.view());
  }
  if (const auto path = arguments.text("--corners", side)) {
    marked.corners = read_positions(*path, cloud.view());
  }
  return marked;
}

std::string describe_registration(const Registration& registration) {
  return summary_line("Distance", fmt::format("{:.6f}", registration.distance)) +
         summary_line("Quality", fmt::format("mean |mu| {:.4f}, variance {:.2g}, landmark error "
                                             "{:.2g}, {}",
                                             registration.mean_mu, registration.variance_mu,
                                             registration.landmark_error,
                                             counted(registration.folds, "fold")));
}

Status run_register(const Arguments& arguments) {
  Run run(arguments);
  const RegistrationOptions options = read_registration_options(arguments, run);
  const std::string& output = arguments["--output"];
  run.check_outputs({{output, Content::mesh}},
                    arguments.all_of({"SRC", "DST", "--landmarks", "--corners"}));

  const PointCloud source = run.read(arguments["SRC"]);
  const PointCloud target = run.read(arguments["DST"]);
  Registration registration = register_clouds(with_landmarks(arguments, source, 0),
                                              with_landmarks(arguments, target, 1), options);
  run.warn("", registration.mesh.report.warnings);
  run.draw_preview([&] { return preview(registration, source.view()); });

  run.write(output, registration.mesh, {&source, {Property("mu", registration.mu)}});
  run.complete(registration.mesh.report);
  run.finish(to_json(registration),
             describe_registration(registration) + describe_output(output, registration.mesh));
  return Status::done;
}

std::string describe_table(const std::string& output, const DistanceTable& table) {
  std::string text = summary_line("Output", output + ": " + counted(table.names.size(), "cloud"));
  if (table.resumed_pairs > 0) {
    text += summary_line("Resumed", counted(table.resumed_pairs, "pair") + " from an earlier run");
  }
  if (table.accuracy) {
    text += summary_line("Accuracy", fmt::format("{:.1f}%, leave one out", 100 * *table.accuracy));
  }
  if (!table.failures.empty())
    text += summary_line("Failures", std::to_string(table.failures.size()));
  return text;
}

/// What --report and --preview must not replace, besides the matrix.
std::vector<std::string> files_of_distances(const std::string& list, const std::string& output) {
  const std::string stem =
      output.substr(0, output.ends_with(".csv") ? output.size() - 4 : output.size());
  std::vector<std::string> files{list, stem + ".mds.csv", output + ".resume"};
  if (io::is_stream(list)) return files;  // It can be read only once.
  for (const io::ListedCloud& cloud : io::read_cloud_list(list)) {
    files.insert(files.end(), {cloud.cloud_path, cloud.landmark_path});
  }
  return files;
}

Status run_distances(const Arguments& arguments) {
  Run run(arguments);
  const RegistrationOptions options = read_registration_options(arguments, run);
  const std::string& output = arguments["--output"];
  run.check_outputs({{output, Content::other}}, files_of_distances(arguments["LIST"], output));

  const DistanceTable table = distances(arguments["LIST"], output, options);
  run.warn("", table.warnings);
  for (const std::string& failure : table.failures) print_error(failure);
  run.draw_preview([&] { return preview(table); });
  run.finish(to_json(table), describe_table(output, table));
  return table.failures.empty() ? Status::done : Status::no_result;
}

}  // namespace

Command register_command() {
  const Flags own{{"SRC", "FILE", "The open scan that moves", "Options", true},
                  {"DST", "FILE", "The open scan that it moves onto", "Options", true},
                  output_flag("The source's mesh at the registered positions, with |mu|"),
                  {"--landmarks", "SRC.txt DST.txt", "Matching points: a row or x y z on each line",
                   "Options", true},
                  {"--corners", "SRC.txt DST.txt",
                   "Four matching boundary points (default: from the landmarks)"}};
  return {"register",
          "Match two landmarked scans densely, by their Teichmueller map",
          own + side_output_flags() + teichmuller_flags() + execution_flags(),
          {"register a.ply b.ply -o a-on-b.ply --landmarks a.txt b.txt --preview match.png"},
          run_register};
}

Command distances_command() {
  const Flags own{
      {"LIST", "FILE", "A CSV of cloud file, landmark file and optional label", "Options", true},
      output_flag("The matrix, D.csv; the MDS coordinates go to D.mds.csv")};
  return {"distances",
          "Compute the shape distances among many scans; an interrupted run resumes",
          own + side_output_flags() + teichmuller_flags() + execution_flags(),
          {"distances faces.csv -o distances.csv --preview mds.png"},
          run_distances};
}

}  // namespace conformesh::cli

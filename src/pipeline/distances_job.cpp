// The distance matrix of a list of files. Each cloud is flattened once, and only if one of its
// pairs is not in the journal; clouds, and then pairs, run side by side.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "conformesh/error.hpp"
#include "conformesh/io.hpp"
#include "device/backends.hpp"
#include "io/cloud_list.hpp"
#include "io/input_file.hpp"
#include "io/output_file.hpp"
#include "io/pair_journal.hpp"
#include "io/text.hpp"
#include "pipeline/registration.hpp"

namespace conformesh {
namespace {

/// Runs one cloud's or pair's work, and returns why it failed, or nothing. A failing device and a
/// request to stop still end the whole run.
std::string failure_of(FunctionRef<void()> work) {
  try {
    work();
    return {};
  } catch (const InputError& error) {
    return error.what();
  } catch (const ComputeError& error) {
    return error.what();
  }
}

class DistanceRun {
 public:
  DistanceRun(Job& job, const std::vector<io::ListedCloud>& list,
              const RegistrationOptions& options, const std::string& journal_path)
      : job_(job),
        list_(list),
        options_(options),
        journal_(job, journal_path),
        clouds_(list.size()) {}

  DistanceTable run() {
    take_fingerprints();
    list_pairs();
    flatten_clouds();
    compare_pairs();
    return table();
  }

 private:
  struct CloudState {
    std::uint64_t fingerprint = 0;
    bool needed = false;
    FlattenedCloud flat;
    std::string failure;
  };
  struct PairState {
    std::size_t a, b;
    bool resumed = false;
    ShapeDistance result{NAN, {}};
    std::string failure;
  };

  void take_fingerprints() {
    const Stage stage(job_, "read");
    const std::uint64_t settings = io::fingerprint(
        fmt::format("{} {} {}", version(), options_.method, options_.gamma.value_or(0)));
    std::set<std::uint64_t> present;
    bool all_read = true;
    for (std::size_t i = 0; i < list_.size(); ++i) {
      job_.poll();
      clouds_[i].failure = failure_of([&] {
        const std::uint64_t points =
            io::fingerprint(io::InputFile(list_[i].cloud_path).bytes(), settings);
        clouds_[i].fingerprint =
            io::fingerprint(io::InputFile(list_[i].landmark_path).bytes(), points);
        present.insert(clouds_[i].fingerprint);
      });
      all_read = all_read && clouds_[i].failure.empty();
    }
    // A file that cannot be read today may be back tomorrow.
    if (const std::size_t stale = all_read ? journal_.keep_only(present) : 0; stale > 0) {
      job_.warn(fmt::format(
          "{} stored pairs are not used: their files, the options or the version have changed",
          stale));
    }
  }

  void list_pairs() {
    for (std::size_t a = 0; a < clouds_.size(); ++a) {
      for (std::size_t b = a + 1; b < clouds_.size(); ++b) {
        if (!clouds_[a].failure.empty() || !clouds_[b].failure.empty()) continue;
        PairState& pair = pairs_.emplace_back(PairState{a, b});
        if (const auto* stored = journal_.find(clouds_[a].fingerprint, clouds_[b].fingerprint)) {
          pair.resumed = true;
          pair.result = *stored;
        } else {
          clouds_[a].needed = clouds_[b].needed = true;
        }
      }
    }
  }

  FlattenedCloud flatten_files(const io::ListedCloud& files) {
    const PointCloud cloud = read_cloud(files.cloud_path, {.threads = 1});
    const std::vector<Point> landmarks = read_positions(files.landmark_path, cloud.view());
    FlattenedCloud flat = flatten(job_, {cloud.view(), landmarks, {}, files.name});
    flat.warnings.insert(flat.warnings.begin(), cloud.warnings.begin(), cloud.warnings.end());
    trim_for_distances(flat, options_);
    return flat;
  }

  void flatten_clouds() {
    const Stage stage(job_, "flatten");
    job_.device().for_each_task(static_cast<Index>(clouds_.size()), [&](Index i) {
      job_.poll();
      CloudState& cloud = clouds_[i];
      if (cloud.needed) cloud.failure = failure_of([&] { cloud.flat = flatten_files(list_[i]); });
    });
  }

  void compare(PairState& pair) {
    const CloudState& a = clouds_[pair.a];
    const CloudState& b = clouds_[pair.b];
    if (pair.resumed || !a.failure.empty() || !b.failure.empty()) return;
    const auto named = [&](const std::string& message) {
      return fmt::format("{} and {}: {}", a.flat.name, b.flat.name, message);
    };
    Job own = subjob(job_);
    const std::string failure =
        failure_of([&] { pair.result.distance = shape_distance(own, a.flat, b.flat, options_); });
    if (!failure.empty()) {
      pair.failure = named(failure);
      return;
    }
    for (const std::string& warning : own.warnings()) {
      const auto is_from = [&](const FlattenedCloud& cloud) {
        return std::count(cloud.warnings.begin(), cloud.warnings.end(), warning) > 0;
      };
      pair.result.warnings.push_back(is_from(a.flat) || is_from(b.flat) ? warning : named(warning));
    }
    journal_.add(a.fingerprint, b.fingerprint, pair.result);
  }

  void compare_pairs() {
    const Stage stage(job_, "pairs");
    job_.device().for_each_task(static_cast<Index>(pairs_.size()), [&](Index i) {
      job_.poll();
      compare(pairs_[i]);
    });
  }

  DistanceTable table() const {
    const std::size_t count = list_.size();
    DistanceTable table;
    table.distances.assign(count * count, NAN);
    for (std::size_t i = 0; i < count; ++i) {
      table.names.push_back(list_[i].name);
      table.labels.push_back(list_[i].label);
      table.distances[i * count + i] = 0;
      if (!clouds_[i].failure.empty()) table.failures.push_back(clouds_[i].failure);
    }
    for (const PairState& pair : pairs_) {
      table.distances[pair.a * count + pair.b] = pair.result.distance;
      table.distances[pair.b * count + pair.a] = pair.result.distance;
      table.resumed_pairs += pair.resumed ? 1 : 0;
      if (!pair.failure.empty()) table.failures.push_back(pair.failure);
      for (const std::string& warning : pair.result.warnings) job_.warn(warning);
    }
    table.warnings = job_.warnings();
    summarise(table);
    return table;
  }

  Job& job_;
  const std::vector<io::ListedCloud>& list_;
  const RegistrationOptions& options_;
  io::PairJournal journal_;
  std::vector<CloudState> clouds_;
  std::vector<PairState> pairs_;
};

std::string mds_path_beside(const std::string& output) {
  const std::size_t extension = io::extension_of(output) == "csv" ? 4 : 0;
  return output.substr(0, output.size() - extension) + ".mds.csv";
}

}  // namespace

DistanceTable distances(const std::string& list, const std::string& output,
                        const RegistrationOptions& options) {
  check_registration_options(options);
  const std::vector<io::ListedCloud> clouds = io::read_cloud_list(list);
  std::vector<std::string> in_use{list};
  for (const io::ListedCloud& cloud : clouds) {
    in_use.push_back(cloud.cloud_path);
    in_use.push_back(cloud.landmark_path);
  }
  const bool to_stream = io::is_stream(output);
  const std::string mds_path = to_stream ? "" : mds_path_beside(output);
  const std::string journal_path = to_stream ? "" : output + ".resume";
  check_output(output, Content::other, in_use);
  for (const std::string& path : {mds_path, journal_path}) {
    if (!to_stream) check_output(path, Content::other, in_use);
  }

  DistanceTable table;
  run_job(options.execution, Memory::host,
          [&](Job& job) { table = DistanceRun(job, clouds, options, journal_path).run(); });
  const auto known = std::count_if(table.distances.begin(), table.distances.end(),
                                   [](double distance) { return std::isfinite(distance); });
  if (known == std::ssize(clouds)) {
    throw ComputeError(fmt::format("{}: no pair could be compared; the first of {} failures: {}",
                                   list, table.failures.size(), table.failures.front()));
  }
  io::OutputSet outputs;
  outputs.add(output, io::matrix_csv(table));
  if (!to_stream) outputs.add(mds_path, io::mds_csv(table));
  outputs.commit();
  return table;
}

}  // namespace conformesh

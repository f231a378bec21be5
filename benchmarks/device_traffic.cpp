// Counts, stage by stage, what mesh() asks of a GPU, by running it on the tests' checking device.
// Usage: device_traffic [POINTS [METHOD]]    METHOD "resident" runs blocks::sphere_map() instead.
#include <fmt/core.h>

#include "cloud/cloud.hpp"
#include "conformesh/sample.hpp"
#include "pipeline/blocks.hpp"
#include "pipeline/jobs.hpp"
#include "support/checking_device.hpp"

namespace {

void print_traffic(std::string_view stage, const conformesh::Traffic& traffic) {
  fmt::print("{:<24}{:>10}{:>8}{:>12.1f}{:>10.1f}{:>10.1f}\n", stage.empty() ? "other" : stage,
             traffic.launches, traffic.synchronisations, 1e-6 * double(traffic.bytes_handed),
             1e-3 * double(traffic.bytes_uploaded), 1e-3 * double(traffic.bytes_downloaded));
}

}  // namespace

int main(int count, char** arguments) try {
  using namespace conformesh;
  const std::vector<Point> points =
      sample(Shape::bumpy, count > 1 ? std::stoul(arguments[1]) : 100'000);
  Options options;
  if (count > 2) options.method = arguments[2];

  CheckingDevice device;
  Job job(device);
  if (options.method == "resident") {
    sphere_map_by_row(job, import_points(device, points));
  } else {
    mesh(job, points, options);
  }

  fmt::print("{:<24}{:>10}{:>8}{:>12}{:>10}{:>10}\n", "stage", "launches", "waits", "MB handed",
             "kB up", "kB down");
  for (const auto& [stage, traffic] : device.traffic_by_stage()) print_traffic(stage, traffic);
  print_traffic("total", device.total_traffic());
  fmt::print("peak device memory: {:.1f} MB\n", 1e-6 * double(device.peak_bytes()));
} catch (const std::exception& error) {
  fmt::print(stderr, "device_traffic: {}\n", error.what());
  return 1;
}

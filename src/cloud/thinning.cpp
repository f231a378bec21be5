#include <fmt/core.h>

#include "cloud/cloud.hpp"
#include "cloud/point_tree.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "kernels/cloud/thinning.hpp"

namespace conformesh {
namespace {

void keep_flagged(Device& device, Cloud& cloud, Span<const std::uint8_t> flags) {
  const Array<Index> kept = select_flagged(device, flags);
  cloud.set_aside.thinned += cloud.size() - kept.size();
  cloud.points = gather(device, cloud.points.span(), kept);
  cloud.rows = gather(device, cloud.rows.span(), kept);
}

/// Bounds the number of points within one spacing of each other, however dense the scan is.
void keep_one_per_cell(Device& device, Cloud& cloud, double cell) {
  Array<std::uint64_t> keys(device, cloud.size());
  launch(device, cloud.size(), kernels::HashCells{cloud.points, 1 / cell, keys});
  Array<Index> order = iota(device, cloud.size());
  device.sort_by_key(keys, order);
  Array<std::uint8_t> first(device, cloud.size());
  launch(device, cloud.size(), kernels::FlagFirstInCell{keys, order, first});
  keep_flagged(device, cloud, first);
}

}  // namespace

void thin_cloud(Job& job, Cloud& cloud, double spacing) {
  const Stage stage(job, "thin");
  Device& device = job.device();
  const double distance = greater(spacing / cloud.placement.unit, 1e-15);
  keep_one_per_cell(device, cloud, distance / 4);
  const PointTree tree(device, cloud.points);
  Array<std::uint8_t> states;
  for (double undecided = 1; undecided > 0; job.poll()) {
    Array<std::uint8_t> next(device, cloud.size());
    undecided = reduce(device, cloud.size(),
                       kernels::DecideThinning{tree.spans(), square(distance), states, next})
                    .value[0];
    states = std::move(next);
  }
  keep_flagged(device, cloud, states);
  if (cloud.size() < 4) {
    throw ComputeError(fmt::format(
        "too few points: thinning to a spacing of {:g} leaves {}; give a smaller spacing, in the "
        "units of the input",
        spacing, cloud.size()));
  }
}

}  // namespace conformesh

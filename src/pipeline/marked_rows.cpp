#include "pipeline/marked_rows.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cloud/cloud.hpp"
#include "cloud/neighbours.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "maps/flat/given_boundary.hpp"

namespace conformesh {

void check_marked_rows(const FlatOptions& options, std::size_t input_rows) {
  for (const auto& [name, rows] :
       {std::pair{"boundary", &options.boundary}, {"corner", &options.corners}}) {
    for (const Index row : *rows) {
      if (row >= 0 && static_cast<std::size_t>(row) < input_rows) continue;
      throw InputError(
          fmt::format("{} row {} is not in the input, which has {} rows, counted from 0", name, row,
                      input_rows));
    }
  }
}

std::vector<Index> focus_on_rows(Job& job, PointsView points, Reconstruction& scan,
                                 std::vector<Index> rows) {
  if (rows.empty()) return rows;
  std::vector<Index> holder(points.count, kNone);
  for (Index c = 0; c < std::ssize(scan.surfaces); ++c) {
    for (const Index row : scan.surfaces[c].rows) holder[row] = c;
  }
  std::vector<Index> held(scan.surfaces.size());
  for (const Index row : rows) {
    if (holder[row] != kNone) ++held[holder[row]];
  }
  const auto most = std::max_element(held.begin(), held.end()) - held.begin();
  std::rotate(scan.surfaces.begin(), scan.surfaces.begin() + most,
              scan.surfaces.begin() + most + 1);
  std::rotate(scan.radii.begin(), scan.radii.begin() + most, scan.radii.begin() + most + 1);

  Device& device = job.device();
  const Array<Vec3> input = import_points(device, points);
  const Array<Vec3> vertices = gather(device, input.span(), upload(device, scan.surfaces[0].rows));
  const std::vector<Index> nearest =
      download(device, nearest_to(device, {device, vertices},
                                  gather(device, input.span(), upload(device, rows)), 1));
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (holder[rows[k]] == kNone && nearest[k] != kNone)
      rows[k] = scan.surfaces[0].rows[nearest[k]];
  }
  return rows;
}

void apply_boundary(Job& job, PointsView points, Reconstruction& scan,
                    const std::vector<Index>& boundary) {
  const std::vector<Index> snapped = focus_on_rows(job, points, scan, boundary);
  std::vector<bool> listed(points.count);
  for (const Index row : boundary) listed[row] = true;
  std::vector<Index> loop;
  for (std::size_t k = 0; k < snapped.size(); ++k) {
    if (snapped[k] == boundary[k] || !listed[snapped[k]]) loop.push_back(snapped[k]);
    listed[snapped[k]] = true;
  }

  Surface& surface = scan.surfaces[0];
  std::vector<float> radius_of_row(points.count);
  for (std::size_t v = 0; v < surface.rows.size(); ++v)
    radius_of_row[surface.rows[v]] = scan.radii[0][v];
  scan.set_aside.outside_boundary = conform_to_boundary(job, surface, loop);
  scan.radii[0].clear();
  for (const Index row : surface.rows) scan.radii[0].push_back(radius_of_row[row]);
}

}  // namespace conformesh

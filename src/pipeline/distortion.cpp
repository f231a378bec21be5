#include "conformesh/distortion.hpp"

#include <fmt/core.h>

#include "cloud/point_tree.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "device/backends.hpp"
#include "maps/flat/flat_figures.hpp"

namespace conformesh {

std::vector<std::complex<double>> point_beltrami(const std::vector<Point>& points,
                                                 const std::vector<Point>& map,
                                                 const Execution& execution) {
  if (points.size() != map.size()) {
    throw InputError(fmt::format("there are {} points but {} images; give one for each point",
                                 points.size(), map.size()));
  }
  if (points.size() < 3 || points.size() > kMaxPoints) {
    throw InputError(fmt::format("there are {} points; give 3 to {}", points.size(), kMaxPoints));
  }
  std::vector<Vec3> positions(points.size());
  std::vector<Vec2> image(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    positions[i] = {points[i][0], points[i][1], points[i][2]};
    image[i] = {map[i][0], map[i][1]};
    if (!std::isfinite(norm2(positions[i]) + norm2(image[i]))) {
      throw InputError(fmt::format("point {} or its image is not finite; leave it out", i));
    }
    if (map[i][2] != 0) {
      throw InputError("the map is not flat; give one onto the plane, the disk or a rectangle");
    }
  }

  std::vector<std::complex<double>> mu(points.size());
  run_job(execution, Memory::host, [&](Job& job) {
    Device& device = job.device();
    const Stage stage(job, "measure");
    const Mirror on_device(device, positions);
    const Array<Index> order = spatial_order(device, on_device);
    const std::vector<Vec2> sorted =
        download(device, sample_point_beltrami(device, gather(device, on_device.span(), order),
                                               gather(device, Mirror(device, image).span(), order),
                                               static_cast<Index>(order.size())));
    const HostView row(device, order);
    for (Index i = 0; i < order.size(); ++i) mu[row[i]] = {sorted[i].x, sorted[i].y};
  });
  return mu;
}

}  // namespace conformesh

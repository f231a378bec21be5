#include "lattice/fill.hpp"

#include <algorithm>

#include "cloud/stars.hpp"
#include "device/algorithms.hpp"
#include "kernels/lattice/fill.hpp"

namespace conformesh {

std::optional<FilledPoints> fill_triangles(Device& device, Span<const Vec3> points,
                                           Span<const Index> corners, double cell,
                                           double most_samples) {
  const std::int64_t triangles = corners.size / 3;
  const double bound =
      reduce(device, triangles, kernels::BoundFill{points, corners, cell}).value[0];
  if (!(bound <= most_samples)) return {};

  Array<Index> offsets(device, triangles + 1);
  kernels::FillTriangles kernel{points, corners, cell, offsets, {}, {}};
  launch(device, triangles, kernel);
  const Index count = counts_to_offsets(device, offsets);
  FilledPoints result{{device, points.size + count}, {device, count}};
  copy(device, points, result.points.span());
  kernel.samples = result.points.span().subspan(points.size, count);
  kernel.triangles = result.triangles;
  if (count > 0) launch(device, triangles, kernel);
  return result;
}

Array<Index> star_triangles(Device& device, const PointTree& tree) {
  const Stars stars = compute_stars(device, tree);
  Array<Index> offsets(device, tree.size() + 1);
  kernels::ListStarTriangles kernel{tree.points(), stars.spans(), offsets, {}};
  launch(device, tree.size(), kernel);
  Array<Index> corners(device, std::int64_t{3} * counts_to_offsets(device, offsets));
  kernel.corners = corners;
  launch(device, tree.size(), kernel);
  return corners;
}

double median_spacing(Device& device, const PointTree& tree) {
  constexpr Index kProbes = 1000;
  const Index stride = std::max(tree.size() / kProbes, 1);
  Array<double> spacings(device, tree.size() / stride);
  launch(device, spacings.size(), kernels::SampleSpacing{tree.spans(), stride, spacings});
  std::vector<double> host = download(device, spacings);
  const auto middle = host.begin() + std::ssize(host) / 2;
  std::ranges::nth_element(host, middle);
  return *middle;
}

}  // namespace conformesh

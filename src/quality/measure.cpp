#include "quality/measure.hpp"

#include <algorithm>

namespace conformesh {

using kernels::FaceSums;

namespace {

/// A sample brackets the median, so that only a few values need to be compared with each other.
float median_of(std::vector<float> values) {
  std::vector<float> sample;
  for (std::size_t i = 0; i < values.size(); i += 1 + values.size() / 4096) {
    sample.push_back(values[i]);
  }
  std::sort(sample.begin(), sample.end());
  const float low = sample[sample.size() * 15 / 32];
  const float high = sample[sample.size() * 17 / 32];
  const std::size_t rank = values.size() / 2;
  std::size_t below = 0;
  std::vector<float> near;
  for (const float value : values) {
    below += value < low;
    if (static_cast<int>(value >= low) + static_cast<int>(value <= high) == 2)
      near.push_back(value);
  }
  if (rank < below || rank - below >= near.size()) {
    near = std::move(values);
    below = 0;
  }
  const auto middle = near.begin() + static_cast<std::ptrdiff_t>(rank - below);
  std::nth_element(near.begin(), middle, near.end());
  return *middle;
}

}  // namespace

void QualityMeter::add(Device& device, const Mesh& mesh, const std::vector<float>& radii,
                       const MeasuredImage& image) {
  resize_on(device.host_threads(), mu_, mu_.size() + mesh.face_count());
  const Mirror<float> mu(device, std::span(mu_).last(mesh.face_count()));
  const FaceSums sums = reduce(
      device, mesh.face_count(),
      kernels::MeasureFaces{DeviceMesh(device, mesh), Mirror(device, radii),
                            Mirror(device, image.points), image.per_corner, image.on_sphere, mu});
  mu.write_back();
  sums_.combine(sums);
}

Quality QualityMeter::finish(double unit) {
  constexpr double kDegrees = 180 / kPi;
  const auto& sum = sums_.value;
  const auto faces = static_cast<double>(mu_.size());
  const double mean_angle = sum[FaceSums::angle] / (3 * faces);
  const double variance = sum[FaceSums::angle2] / (3 * faces) - square(mean_angle);
  return {
      .area = sum[FaceSums::area] * square(unit),
      .delaunay_ratio = 1 - sum[FaceSums::non_delaunay] / greater(1.0, sum[FaceSums::inner_edges]),
      .long_edges = sum[FaceSums::long_edges] / (3 * faces),
      .mean_angle_error = kDegrees * mean_angle,
      .sd_angle_error = kDegrees * std::sqrt(greater(0.0, variance)),
      .mean_mu = sum[FaceSums::mu] / faces,
      .median_mu = median_of(std::move(mu_)),
      .folds = static_cast<std::int64_t>(sum[FaceSums::folds])};
}

}  // namespace conformesh

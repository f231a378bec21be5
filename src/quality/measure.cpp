#include "quality/measure.hpp"

#include <algorithm>

namespace conformesh {

using kernels::FaceSums;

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
  const auto middle = mu_.begin() + std::ssize(mu_) / 2;
  std::nth_element(mu_.begin(), middle, mu_.end());
  const double mean_angle = sum[FaceSums::angle] / (3 * faces);
  const double variance = sum[FaceSums::angle2] / (3 * faces) - square(mean_angle);
  return {
      .area = sum[FaceSums::area] * square(unit),
      .delaunay_ratio = 1 - sum[FaceSums::non_delaunay] / greater(1.0, sum[FaceSums::inner_edges]),
      .long_edges = sum[FaceSums::long_edges] / (3 * faces),
      .mean_angle_error = kDegrees * mean_angle,
      .sd_angle_error = kDegrees * std::sqrt(greater(0.0, variance)),
      .mean_mu = sum[FaceSums::mu] / faces,
      .median_mu = *middle,
      .folds = static_cast<std::int64_t>(sum[FaceSums::folds])};
}

}  // namespace conformesh

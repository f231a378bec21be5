#include "cloud/noise.hpp"

#include <algorithm>

#include "cloud/neighbours.hpp"
#include "device/algorithms.hpp"
#include "kernels/cloud/noise.hpp"

namespace conformesh {
namespace {

constexpr Index kRoughnessSample = 2000;
constexpr int kFitNeighbours = 48;
/// With less support than this a fit would span a good part of the whole shape.
constexpr Index kFewestSupports = 12 * kFitNeighbours;
/// Shares of calm points: below the first a cloud may be noisy, and smoothing aims for the second.
constexpr double kRough = 0.5;
constexpr double kSmooth = 0.85;
/// In radii, about a twelfth of a spacing. From half as much again, the calm points of a random
/// sample no longer hang together.
constexpr double kNoticeableNoise = 0.03;

Index sample_stride(std::int64_t size) { return static_cast<Index>(1 + size / kRoughnessSample); }
std::int64_t strided_size(std::int64_t size, Index stride) { return (size + stride - 1) / stride; }

/// The standard deviation of a Gaussian whose absolute values have this median.
double deviation_from(Device& device, Span<const double> sizes) {
  return 1.4826 * quantile(device, sizes, 0.5);
}

struct Roughness {
  double calm_share;
  double deviation;
  double relative_deviation;
};

Roughness roughness(Device& device, Span<const Vec3> points, const Stars& stars) {
  const Index stride = sample_stride(points.size);
  Array<double> heights(device, strided_size(points.size, stride));
  Array<double> relative(device, heights.size());
  const Sum<1> calm =
      reduce(device, heights.size(),
             kernels::SampleRoughness{points, stars.spans(), stride, heights, relative});
  return {calm.value[0] / static_cast<double>(heights.size()), deviation_from(device, heights),
          deviation_from(device, relative)};
}

double displacement(Device& device, Span<const Vec3> from, Span<const Vec3> to) {
  const Index stride = sample_stride(from.size);
  Array<double> distances(device, strided_size(from.size, stride));
  launch(device, distances.size(), kernels::SampleDisplacement{from, to, stride, distances});
  return deviation_from(device, distances);
}

/// Fits to every stride-th point, which widens the fit at no cost.
Array<Vec3> project(Job& job, Span<const Vec3> points, Index stride) {
  Device& device = job.device();
  Array<Vec3> support(device, strided_size(points.size, stride));
  launch(device, support.size(), kernels::TakeEvery{points, stride, support});
  const auto k = static_cast<int>(std::min<std::int64_t>(kFitNeighbours, support.size() / 4));
  const Array<Index> neighbours = nearest_neighbours(device, {device, support}, k);
  job.poll();
  Array<Vec3> projected(device, points.size);
  launch(device, points.size,
         kernels::ProjectOntoFit{support, neighbours, k, stride, points, projected});
  job.poll();
  return projected;
}

}  // namespace

Denoised denoised_stars(Job& job, const PointTree& measured, bool always) {
  const Stage stage(job, "neighbours and stars");
  Device& device = job.device();
  Denoised result;
  result.stars = compute_stars(device, measured);
  result.measured_radii = clone(device, result.stars.radii.span());
  Roughness best = roughness(device, measured.points(), result.stars);
  result.noise = best.deviation;
  result.relative_noise = best.relative_deviation;
  const bool is_rough = best.calm_share < kRough;
  const bool is_noisy = best.calm_share < kSmooth && best.relative_deviation > kNoticeableNoise;
  if (!is_rough && !is_noisy && !always) return result;

  const Stage denoising(job, "denoise");
  Array<Vec3> points;
  for (Index stride = 1; measured.size() / stride >= (always && stride == 1 ? 24 : kFewestSupports);
       stride *= 2) {
    points = project(job, stride == 1 ? measured.points() : points.span(), stride);
    points = project(job, points, 1);
    Stars stars = compute_stars(device, {device, points});
    const Roughness now = roughness(device, points, stars);
    const bool first_asked_for = always && stride == 1;
    const double shift = displacement(device, measured.points(), points);
    const bool helps = now.calm_share > best.calm_share && now.calm_share >= 0.7 &&
                       (is_rough || always || shift < kLargestShift * result.noise);
    if (first_asked_for || helps) {
      best = now;
      result.points = clone(device, points.span());
      result.stars = std::move(stars);
      result.noise = shift;
    } else if (best.calm_share >= kRough) {
      break;
    }
    if (best.calm_share >= kSmooth) break;
  }
  return result;
}

}  // namespace conformesh

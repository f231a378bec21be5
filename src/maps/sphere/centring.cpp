#include "maps/sphere/centring.hpp"

#include "device/array.hpp"
#include "kernels/sphere/centring.hpp"
#include "solve/dense.hpp"

namespace conformesh {
namespace {

/// A small shift c moves the centroid by 2 (I - mean of p p') c.
Vec3 centring_step(const Sum<8>& sums, double count) {
  const auto [x, y, z, xx, yy, xy, xz, yz] = sums.value;
  DenseMatrix jacobian(3, 3);
  jacobian.values = {count - xx, -xy, -xz, -xy, count - yy, -yz, -xz, -yz, xx + yy};
  const std::vector<double> step = least_squares(jacobian, std::vector{-x / 2, -y / 2, -z / 2});
  return {step[0], step[1], step[2]};
}

}  // namespace

void centre_on_sphere(Job& job, Span<Vec3> image) {
  constexpr int kMaxSteps = 30;
  constexpr double kLongestWay = 3;
  constexpr double kLongestStep = 0.4;
  constexpr double kTolerance = 1e-9;
  const auto count = static_cast<double>(image.size);
  Vec3 shift{0, 0, 0};
  double way = 0;
  for (int step = 0; step < kMaxSteps && way < kLongestWay; ++step) {
    job.poll();
    const Sum<8> sums = reduce(job.device(), image.size, kernels::ShiftOnSphere{shift, image});
    if (!(norm(Vec3{sums.value[0], sums.value[1], sums.value[2]}) > kTolerance * count)) return;
    shift = centring_step(sums, count);
    // Damping keeps the shift inside the ball, and leaves Newton's convergence as it is.
    shift = shift / std::sqrt(1 + norm2(shift) / square(kLongestStep));
    way += norm(shift);
  }
}

void orient_by_faces(Device& device, Span<const Index> corners, Span<Vec3> image) {
  if (reduce(device, corners.size / 3, kernels::SumImageVolume{corners, image}).value[0] < 0) {
    launch(device, image.size, kernels::MirrorSphere{image});
  }
}

void orient_by_stars(Device& device, Span<const Vec3> points, StarSpans stars, Span<Vec3> image) {
  if (reduce(device, points.size, kernels::SumStarVolume{points, stars.rings, image}).value[0] <
      0) {
    launch(device, image.size, kernels::MirrorSphere{image});
  }
}

}  // namespace conformesh

#include "maps/teichmuller/orientation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "conformesh/error.hpp"

namespace conformesh {
namespace {

constexpr double kClearBulge = 0.02;  ///< A hemisphere's is 0.2.
constexpr double kSamePose = 0.999;   ///< The cosine between the normals of unmoved clouds.

/// What the shapes alone say: both should bulge to the front. Clouds too flat for that have no
/// front, unless they lie in the same pose.
Handedness handedness_of_shapes(const FlattenedCloud& a, const FlattenedCloud& b) {
  if (std::min(std::fabs(a.bulge), std::fabs(b.bulge)) > kClearBulge) {
    return a.bulge * b.bulge > 0 ? Handedness::same : Handedness::opposite;
  }
  const double cosine = std::inner_product(a.normal.begin(), a.normal.end(), b.normal.begin(), 0.0);
  if (std::fabs(cosine) < kSamePose) return Handedness::unclear;
  return cosine > 0 ? Handedness::same : Handedness::opposite;
}

Vec2 planar_mean(const std::vector<Vec2>& points) {
  return std::accumulate(points.begin(), points.end(), Vec2{0, 0}) /
         static_cast<double>(points.size());
}

}  // namespace

LandmarkFit fit_landmarks(const std::vector<Vec2>& a, const std::vector<Vec2>& b) {
  const Vec2 mean_a = planar_mean(a), mean_b = planar_mean(b);
  Vec2 direct{0, 0}, reflected{0, 0};
  double size_a = 0, size_b = 0;
  for (std::size_t j = 0; j < a.size(); ++j) {
    direct += complex_product(a[j] - mean_a, conjugate(b[j] - mean_b));
    reflected += complex_product(a[j] - mean_a, b[j] - mean_b);
    size_a += norm2(a[j] - mean_a);
    size_b += norm2(b[j] - mean_b);
  }
  // The shares of the variance that each fit leaves. Landmarks near one line fit both ways.
  const double direct_miss = 1 - norm2(direct) / (size_a * size_b);
  const double reflected_miss = 1 - norm2(reflected) / (size_a * size_b);
  constexpr double kMargin = 0.05;
  if (reflected_miss > 2 * direct_miss + kMargin) return {direct, Handedness::same};
  if (direct_miss > 2 * reflected_miss + kMargin) return {direct, Handedness::opposite};
  return {direct, Handedness::unclear};
}

bool is_seen_from_behind(const FlattenedCloud& source, const FlattenedCloud& target,
                         const std::vector<Vec2>& a, const std::vector<Vec2>& b) {
  const Handedness by_shape = handedness_of_shapes(source, target);
  const Handedness by_landmarks = fit_landmarks(a, b).handedness;
  if (by_landmarks == Handedness::unclear) {
    if (by_shape != Handedness::unclear) return by_shape == Handedness::opposite;
    std::vector<Vec2> reflected = b;
    for (Vec2& z : reflected) z = conjugate(z);
    return norm2(fit_landmarks(a, reflected).turn) > norm2(fit_landmarks(a, b).turn);
  }
  if (by_shape != Handedness::unclear && by_shape != by_landmarks) {
    throw InputError(fmt::format(
        "the landmarks of {} are a mirror image of those of {}; swap left and right in one list, "
        "or give --corners if one surface is meant to match the other's mirror image",
        target.name, source.name));
  }
  return by_landmarks == Handedness::opposite;
}

void check_against_corners(Job& job, const FlattenedCloud& source, const FlattenedCloud& target,
                           const std::vector<Vec2>& a, const std::vector<Vec2>& b) {
  if (a.size() < 3) return;
  const LandmarkFit fit = fit_landmarks(a, b);
  if (fit.handedness == Handedness::opposite) {
    throw InputError(fmt::format(
        "relative to the corners, the landmarks of {} are a mirror image of those of {}; swap "
        "left and right in one list, or reverse the order of one cloud's corners",
        target.name, source.name));
  }
  if (fit.turn.x < 0.5 * norm(fit.turn)) {
    job.warn(fmt::format(
        "relative to the corners, the landmarks of {} are turned by more than 60 degrees against "
        "those of {}; check that both lists of corners start at the same place",
        target.name, source.name));
  }
}

}  // namespace conformesh

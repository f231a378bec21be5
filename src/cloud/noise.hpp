#pragma once

#include "cloud/stars.hpp"
#include "device/job.hpp"

namespace conformesh {

/// Smoothing moves points by about the deviation if that is noise, and further if it is detail.
inline constexpr double kLargestShift = 1.7;

/// The points from which connectivity is taken, with their stars.
struct Denoised {
  Array<Vec3> points;  ///< Empty if the measured points serve as they are.
  Stars stars;
  Array<float> measured_radii;  ///< Stars::radii of the measured points.
  double noise = 0;             ///< The estimated standard deviation across the surface.
  double relative_noise = 0;    ///< A first estimate of it, in neighbourhood radii.
};

/// Computes stars, on a smoothed copy of the points if noise leaves too few of them calm. The
/// smoothing widens until most are; if it never gets there, the cloud is coarse and not noisy, and
/// is left alone. With `always`, the points are smoothed at least lightly.
Denoised denoised_stars(Job& job, const PointTree& measured, bool always);

}  // namespace conformesh

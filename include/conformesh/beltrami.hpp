// Quasi-conformal maps of planar point clouds: from a map to its Beltrami coefficient
// mu = f_zbar / f_z, and back (Meng, Choi and Lui 2016, sections 4.2 and 4.6).
//
// The points must be finite, distinct and not all on one line. The functions throw InputError if
// they are not or if lengths differ, ComputeError, BackendError and Cancelled.
#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <vector>

#include "conformesh/execution.hpp"

namespace conformesh {

using Complex = std::complex<double>;

/// The coefficient of the map points[i] -> image[i] at each point, by moving least squares.
std::vector<Complex> beltrami_coefficient(const std::vector<Complex>& points,
                                          const std::vector<Complex>& image,
                                          const Execution& execution = {});

struct PlanarLandmark {
  std::int32_t row = 0;
  Complex target;
};

struct BeltramiOptions {
  Execution execution;
  /// Width + i height. If given, the points must fill their bounding box, with one at each corner;
  /// its sides then slide along those of [0, width] x [0, height]. Otherwise the boundary is free,
  /// and at least two landmarks are needed.
  std::optional<Complex> rectangle;
};

struct QuasiConformalMap {
  std::vector<Complex> image;
  std::vector<std::int32_t> faces;  ///< The Delaunay triangles of the points.
  std::int64_t folds = 0;           ///< Faces whose image is flipped or collapsed.
};

/// The map that meets the landmarks and whose coefficient is nearest to `mu`, which has one value
/// of norm below 1 for each point. With a free boundary, mu leaves a conformal map open; making all
/// boundary points landmarks, or giving a rectangle, settles it.
QuasiConformalMap solve_beltrami(const std::vector<Complex>& points, const std::vector<Complex>& mu,
                                 const std::vector<PlanarLandmark>& landmarks,
                                 const BeltramiOptions& options = {});

}  // namespace conformesh

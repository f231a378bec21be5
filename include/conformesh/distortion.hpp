// The conformal distortion of a flat map at each point of a bare cloud: the point cloud Beltrami
// coefficient, by moving least squares over 25 points (Meng, Choi and Lui 2016).
#pragma once

#include <complex>
#include <vector>

#include "conformesh/execution.hpp"
#include "conformesh/points.hpp"

namespace conformesh {

/// The coefficient of points[i] -> map[i], such as Result::points and Result::map. Its norm is 0
/// where the map is conformal and 1 where it collapses; its argument is twice the direction, in the
/// map, of the greatest stretch. Bare points have no orientation, so a fold does not show.
///
/// Throws InputError if the lengths differ, a coordinate is not finite, or the map is not flat.
std::vector<std::complex<double>> point_beltrami(const std::vector<Point>& points,
                                                 const std::vector<Point>& map,
                                                 const Execution& execution = {});

}  // namespace conformesh

// Generated clouds, for trying the library and for tests and benchmarks.
//
// Points are independent, uniform by area and in random order. The same arguments give the same
// bits on every platform, and a larger sample starts with the smaller one.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "conformesh/points.hpp"

namespace conformesh {

enum class Shape {
  sphere,     ///< The unit sphere.
  ellipsoid,  ///< Semi-axes 1.5, 1 and 0.7.
  bumpy,      ///< A closed surface of genus 0, between 0.7 and 1.3 from the origin.
  torus,      ///< Radii 2 and 1 about the z axis.
  genus2,     ///< Two blended rings along x, symmetric in the three coordinate planes.
  sheet,      ///< An open bumpy graph over |x| <= 1.5, |y| <= 1.
  face,       ///< An open face-like graph over the ellipse with semi-axes 0.75 and 1.
};

/// "sphere", "ellipsoid" and so on.
std::string to_string(Shape shape);

/// The inverse of to_string. Throws InputError on any other name.
Shape parse_shape(const std::string& name);

/// `seed` chooses the points; `subject` chooses a face's proportions, and no other shape has any.
/// Throws InputError if `points` exceeds kMaxPoints.
std::vector<Point> sample(Shape shape, std::size_t points, std::uint64_t seed = 1, int subject = 0);

/// A sample face's two eyes, nose tip, two mouth corners and chin.
std::vector<Point> face_landmarks(int subject = 0);

}  // namespace conformesh

// Compares the back ends on a user's cloud.
#pragma once

#include <string>

#include "conformesh/mesh.hpp"

namespace conformesh {

/// How far two results for the same input lie apart.
struct ResultDifference {
  double map = 0;             ///< The largest distance between the two images of an input row.
  std::int64_t vertices = 0;  ///< Input rows that only one of them has.
  std::int64_t faces = 0;     ///< Triangles that only one of them has.
};

ResultDifference difference_between(const Result& first, const Result& second);

/// Runs mesh() on the CPU and on the GPU, whatever back end the options name. Returns a table of
/// seconds and speed-up by stage, and the difference between the results; or the CPU's times and
/// the reason why the GPU could not be used.
std::string bench(PointsView points, const Options& options);

}  // namespace conformesh

#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

/// Relates the input's coordinates to the working ones, in which the cloud is about 1 across.
struct Placement {
  Vec3 origin{0, 0, 0};
  double unit = 1;  ///< The input length of one working unit; a power of two.

  Vec3 to_input(Vec3 p) const { return origin + unit * p; }
  Vec3 to_working(Vec3 p) const { return (p - origin) / unit; }
};

}  // namespace conformesh

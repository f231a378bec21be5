// Options and figures of maps onto the sphere.
#pragma once

#include <cstdint>
#include <string>

namespace conformesh {

struct SphereOptions {
  /// The weights of the methods "north-south" and "relaxation"; empty means the method's default.
  std::string weight;
};

struct SphereFigures {
  /// Points whose map positions cannot be told from a neighbour's in double precision.
  std::int64_t crowded_points = 0;
};

}  // namespace conformesh

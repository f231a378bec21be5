// Options and figures of maps of open surfaces onto the plane, the disk and a rectangle.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace conformesh {

struct FlatOptions {
  /// Input rows of the outer boundary, in order. Empty: it is found.
  std::vector<std::int32_t> boundary;
  /// Input rows of a rectangle's four corners, counter-clockwise; the first side is the width.
  /// Empty: they are chosen.
  std::vector<std::int32_t> corners;
  /// Height over width of the target rectangle, which makes the method "lattice" harmonic.
  std::optional<double> modulus;
  std::array<double, 2> angle_range{15, 120};  ///< Degrees; methods "dncp" and "welding".
  int parts = 2;                               ///< Method "welding".
};

struct FlatFigures {
  std::optional<double> modulus;  ///< The rectangle's height over its width.
};

}  // namespace conformesh

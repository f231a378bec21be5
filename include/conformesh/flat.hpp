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

/// All are empty unless the domain is the plane, the disk or a rectangle.
struct FlatFigures {
  std::optional<double> modulus;  ///< The rectangle's height over its width.
  /// Pairs of boundary edges that cross in the map. With none, and no folds, it is one-to-one.
  std::optional<std::int64_t> overlaps;
  /// The mean norm of point_beltrami(), over an even sample of a large cloud.
  std::optional<double> mean_point_mu;
  /// The locally authalic energy (Desbrun, Meyer and Alliez 2002) of the map, scaled to equal area.
  std::optional<double> chi_energy;
};

}  // namespace conformesh

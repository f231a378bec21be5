// Seeded clouds of closed genus-0 shapes on which meshers fail, each with its exact area.
#pragma once

#include <vector>

#include "conformesh/points.hpp"

namespace conformesh {

struct HardShape {
  std::vector<Point> points;
  double area = 0;
};

/// A tube of radius 1 and the given length between two half spheres.
HardShape capsule(double length, int points, unsigned seed);

/// A ball of radius 4 with five limbs of radius 1.
HardShape five_limbs(double limb_length, int points, unsigned seed);

/// A tube of radius 1 bent into a hairpin. Its two fingers run along z > 0, on either side of the
/// plane x = 0, `gap` sample spacings apart. A spacing is the square root of the area per point.
HardShape two_fingers(double gap, int points, unsigned seed);

/// A disk of radius 1 with a rounded rim, `gap` sample spacings thick along z.
HardShape thin_plate(double gap, int points, unsigned seed);

/// The spheroid with semi-axes 1, 1 and `height`. Its upper half is `density_step` times as densely
/// sampled as its lower.
HardShape spheroid(double height, double density_step, int points, unsigned seed);

/// The same in `rings` rings, which are `ratio` times as far apart as the points along them.
HardShape spheroid_in_rings(double height, int rings, double ratio, unsigned seed);

/// The unit cube on an exact grid.
HardShape grid_cube(int cells);

/// The unit cube at random.
HardShape random_cube(int points, unsigned seed);

}  // namespace conformesh

// The method "lattice" for surfaces of genus 0 (Wu and Yau, sections 4 and 5). Both functions give
// an image for each vertex and leave the faces alone.
#pragma once

#include <array>
#include <optional>

#include "conformesh/handles.hpp"
#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

/// The heat flow of a closed surface to the unit sphere, with its centre of mass at the origin.
/// `start` is any map of degree 1, which the result follows only in its rotation.
std::vector<Vec3> lattice_sphere_map(Job& job, const Surface& surface,
                                     const std::vector<Vec3>& start, const LatticeOptions& options);

struct LatticeRectangle {
  std::vector<Vec2> image;  ///< In [0, 1] x [0, modulus].
  double modulus;
};

/// The harmonic map of an open surface to the rectangle of the given modulus, or without one to
/// that of least energy per area, which makes it conformal. `corners` are distinct vertices in
/// order along one boundary loop; they go to (0, 0), (1, 0) and so on. Other loops are free.
LatticeRectangle lattice_rectangle_map(Job& job, const Surface& surface,
                                       const std::array<Index, 4>& corners,
                                       std::optional<double> modulus,
                                       const LatticeOptions& options);

}  // namespace conformesh

// Maps onto the unit disk. They flip the edges that cut off a piece of the boundary.
#pragma once

#include "device/job.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

/// The Riemann map, centred on the point that is deepest inside the surface.
std::vector<Vec2> conformal_disk_map(Job& job, Mesh& mesh, const Rim& rim);

/// The harmonic map whose boundary is spaced by arc length (Meng, Choi and Lui 2016,
/// section 6.3.1).
std::vector<Vec2> harmonic_disk_map(Job& job, Mesh& mesh, const Rim& rim);

/// One half of the spherical map of two copies that are glued along the boundary (Choi, Ho and Lui
/// 2016, section 6.4). The surface must have no holes.
std::vector<Vec2> double_cover_map(Job& job, Mesh& mesh, const Rim& rim);

/// Every inner point at a convex combination of its nearest neighbours, weighted by inverse
/// distance (Floater and Reimers 2001). It is not conformal.
std::vector<Vec2> floater_reimers_map(Job& job, const Mesh& mesh, const Rim& rim);

}  // namespace conformesh

// The four corners of a rectangle, as vertices of the outer loop in its order.
#pragma once

#include <array>

#include "device/job.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

using Corners = std::array<Index, 4>;

/// The outline's own four corners if it has them, or else its points nearest to the corners of its
/// bounding rectangle. The first side is the lower one of the upright free-boundary map.
Corners choose_corners(Job& job, const Mesh& mesh, const Rim& rim);

/// The corners at these input rows. If they run against the loop, the mesh and the rim are
/// reversed. Throws InputError unless they are four distinct points in order along the outer
/// boundary.
Corners given_corners(Job& job, Surface& surface, Rim& rim, const std::vector<Index>& rows);

}  // namespace conformesh

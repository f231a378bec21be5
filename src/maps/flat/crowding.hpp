// A conformal map shrinks a limb of length l and radius r by exp(-l / r). From l / r = 25 or so its
// faces are smaller than the error of the solve, and from 33 smaller than rounding.
#pragma once

#include "device/job.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

/// Solves the crowded parts of the image again, down to rounding. Returns a flag for each vertex
/// whose image still means nothing, or an empty list if there is none.
std::vector<bool> resolve_crowding(Job& job, const Mesh& mesh, const Rim& rim,
                                   std::vector<Vec2>& image);

}  // namespace conformesh

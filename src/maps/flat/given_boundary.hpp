#pragma once

#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

/// Cuts the surface, open or closed, along the loop through these input rows, which may run either
/// way. Points that are not neighbours are joined by shortest paths. It keeps the side that the
/// loop encloses, or on a closed surface the larger, and returns the number of vertices that it
/// drops. Throws InputError if the rows do not make a simple loop that has two sides.
Index conform_to_boundary(Job& job, Surface& surface, const std::vector<Index>& rows);

}  // namespace conformesh

#pragma once

#include "maps/teichmuller/matching.hpp"

namespace conformesh {

/// Points that fill a rectangle, closer together near its landmarks, around which a Teichmüller
/// map's coefficient turns. The landmarks come first.
std::vector<Vec2> graded_grid(const MarkedRectangle& rectangle);

}  // namespace conformesh

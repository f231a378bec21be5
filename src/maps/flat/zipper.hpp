// Partial welding (Choi, Leung-Liu, Gu and Lui 2020): conformal maps of two flat pieces that make
// them meet along a common seam. Only points on their boundaries take part.
#pragma once

#include <map>

#include "maps/flat/rim.hpp"

namespace conformesh {

/// Positions by vertex.
using WeldPoints = std::map<Index, Vec2>;

/// Welds the pieces on the left and right of `seam`. `outline` is the boundary of their union. The
/// result is empty if the seam is too ragged, or so crowded that rounding disorders it.
WeldPoints weld(const WeldPoints& left, const WeldPoints& right, const std::vector<Index>& seam,
                const Loop& outline);

/// The final step, as corrected in section 7 of Choi, Liu and Lui (2022). If the outline runs
/// clockwise, the domain is its outside, and a point within is sent to infinity. Then the outline's
/// first and middle points go to -1 and 1.
void normalise_welded(WeldPoints& points, const Loop& outline);

}  // namespace conformesh

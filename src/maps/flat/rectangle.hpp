#pragma once

#include "maps/flat/corners.hpp"

namespace conformesh {

/// The conformal map onto [0, 1] x [0, modulus] that sends the first corner to the origin and the
/// third to (1, modulus). It flips the edges that cut off a piece of one side.
std::vector<Vec2> conformal_rectangle_map(Job& job, Mesh& mesh, const Rim& rim,
                                          const Corners& corners);

/// Readies a map onto the rectangle that was found without the mesh: flips those edges, and puts
/// the points of each side in order.
void fit_to_rectangle(Job& job, Mesh& mesh, const Rim& rim, const Corners& corners,
                      std::vector<Vec2>& image);

}  // namespace conformesh

#pragma once

#include "device/job.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

/// The faces whose image is clockwise, or too thin to stay counter-clockwise when it is moved.
std::vector<Index> folded_or_flat_faces(Device& device, const Mesh& mesh,
                                        const std::vector<Vec2>& image);

/// Moves the vertices within `rings` edges of the `folded` faces so as to unfold them. A patch that
/// would end with more folds than it began with is left as it was.
void untangle(Job& job, const Mesh& mesh, const std::vector<Index>& folded, int rings,
              const std::vector<bool>& is_fixed, std::vector<Vec2>& image);

/// Replaces the image by one that cannot have folds (Tutte 1963), and then lowers its distortion as
/// far as a fixed number of sweeps gets without folding it: all the way only on a small mesh. With
/// `keep_outline` the outer loop, which must be convex, stays where it is.
void restart_without_folds(Job& job, const Mesh& mesh, const Rim& rim, bool keep_outline,
                           std::vector<Vec2>& image);

}  // namespace conformesh

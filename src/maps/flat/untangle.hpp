#pragma once

#include "device/job.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// The faces whose image is clockwise, or too thin to stay counter-clockwise when it is moved.
std::vector<Index> folded_or_flat_faces(Device& device, const Mesh& mesh,
                                        const std::vector<Vec2>& image);

/// Moves the vertices within `rings` edges of the `folded` faces so as to unfold them. A patch that
/// would end with more folds than it began with is left as it was.
void untangle(Job& job, const Mesh& mesh, const std::vector<Index>& folded, int rings,
              const std::vector<bool>& is_fixed, std::vector<Vec2>& image);

}  // namespace conformesh

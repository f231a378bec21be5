#pragma once

#include "meshing/surface.hpp"

namespace conformesh {

/// Throws ComputeError unless the mesh is an oriented manifold on all its vertices, with the Euler
/// characteristic that the surface claims, and every image is finite.
void validate(Device& device, const Surface& surface, const std::vector<Vec3>& image);

}  // namespace conformesh

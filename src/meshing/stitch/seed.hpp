#pragma once

#include "meshing/stitch/evidence.hpp"

namespace conformesh {

/// Gives a mesh without faces those that the stars agree on where the surface is smooth. The result
/// is a manifold; each of its patches is oriented, but by itself.
void seed_mesh(const Evidence& evidence, const Stars& stars, Mesh& mesh);

}  // namespace conformesh

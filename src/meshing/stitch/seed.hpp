#pragma once

#include "meshing/stitch/evidence.hpp"

namespace conformesh {

/// Gives a diagonal to each quadrilateral that four stars leave empty.
void add_missing_diagonals(Device& device, Stars& stars);

/// Gives a mesh without faces those that the stars agree on where the surface is smooth. The result
/// is a manifold; each of its patches is oriented, but by itself. Returns a vertex at which a
/// one-sided patch had to be cut, or kNone.
Index seed_mesh(const Evidence& evidence, const Stars& stars, Mesh& mesh);

}  // namespace conformesh

#pragma once

#include "meshing/stitch/evidence.hpp"

namespace conformesh {

/// The faces that reach from the boundary into empty space, judged by the sampling beside them.
/// Removing them opens a narrow inlet, and parts two objects that a scan shows close together.
std::vector<Index> faces_beyond_border(const Evidence& evidence, const Mesh& mesh);

}  // namespace conformesh

#pragma once

#include "device/job.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

/// A smooth edge path across a disk, from its boundary `loop` to its boundary, with about the share
/// `left_share` of the vertices on its left. Empty if the mesh is too small to have one.
std::vector<Index> find_seam(Job& job, const Mesh& mesh, const Loop& loop, double left_share);

}  // namespace conformesh

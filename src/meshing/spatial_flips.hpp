#pragma once

#include "device/job.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// Whether the angles opposite an inner half-edge sum to more than pi.
bool violates_delaunay_in_space(const Mesh& mesh, Index h);

/// Flips every such edge, unless that would double an edge.
void flip_to_delaunay_in_space(Job& job, Mesh& mesh);

}  // namespace conformesh

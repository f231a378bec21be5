#pragma once

#include "device/job.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// Loops around handles, as lists of vertices with at most `max_edges` each, shortest first.
/// Cutting the surface along any one of them leaves it connected and takes away a handle. No two
/// touch. Up to 64 edges the search finds a loop if there is one; beyond, it finds fairly short
/// ones.
std::vector<std::vector<Index>> loops_around_handles(Job& job, const Mesh& mesh, Index max_edges);

}  // namespace conformesh

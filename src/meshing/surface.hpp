#pragma once

#include "cloud/placement.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// One connected piece of a cloud with a first mesh on it: what a map starts from.
///
/// The mesh is an oriented manifold that uses every vertex, is wound outward if closed, and is
/// Delaunay in space wherever a flip allows. Its points are in spatial order, in working
/// coordinates, and denoised if the scan is noisy. A map may change the faces, never the vertices.
struct Surface {
  Mesh mesh;
  std::vector<Index> rows;  ///< The input row of each vertex.
  Placement placement;
  int genus = 0;
  int boundary_loops = 0;
};

}  // namespace conformesh

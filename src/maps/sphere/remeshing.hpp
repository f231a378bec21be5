// Brings a closed mesh and its image on the unit sphere into agreement.
#pragma once

#include "device/job.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

struct Doubts {
  std::vector<Index> faces;  ///< Those that may be folded, crowded or not Delaunay in the image.
  /// For each vertex, whether its image cannot be told from a neighbour's in double precision.
  std::vector<bool> crowded;
  Index crowded_count = 0;
};

Doubts certify_on_sphere(Job& job, const Mesh& mesh, const std::vector<Vec3>& image);

/// Flips to Delaunay in the map wherever the new edge suits the surface too, and removes folds, by
/// flips or else by moving a few images. Faces at crowded vertices stay as they are. Returns the
/// number of other faces that are still folded.
Index remesh_on_sphere(Job& job, Mesh& mesh, std::vector<Vec3>& image, const Doubts& doubts);

}  // namespace conformesh

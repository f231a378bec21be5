#pragma once

#include "device/job.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

/// Replaces the faces by the Delaunay triangulation of the image within its boundary loops. Returns
/// false, and changes nothing, if the loops cross or leave out a vertex.
bool triangulate_image(Job& job, Mesh& mesh, const Rim& rim, const std::vector<Vec2>& image);

/// Makes the mesh Delaunay in the image by flips. Around folds that no flip undoes it moves the
/// vertices, other than the `fixed` ones. Returns the number of folds that remain.
Index remesh_in_flat_map(Job& job, Mesh& mesh, const Rim& rim, const std::vector<Index>& fixed,
                         std::vector<Vec2>& image);

}  // namespace conformesh

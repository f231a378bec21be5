#pragma once

#include "device/job.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

struct FlatRemeshing {
  bool keep_outline = false;  ///< The outer loop's images must not move.
  bool from_scratch = false;  ///< Ignore the mesh's faces if the image's loops bound a region.
};

struct FlatFaults {
  Index folds = 0;
  Index crowded_points = 0;  ///< Below rounding in the map. Their faces stay as they were.
};

/// Makes the mesh Delaunay in the image within its boundary loops, except where that would spoil it
/// in space. Around folds that no flip undoes it moves the images.
FlatFaults remesh_in_flat_map(Job& job, Mesh& mesh, const Rim& rim, FlatRemeshing how,
                              std::vector<Vec2>& image);

}  // namespace conformesh

// The tilings that remeshing lays on a map, within the part of its space that the map covers.
#pragma once

#include "device/job.hpp"
#include "remesh/inverse_map.hpp"
#include "remesh/tiling.hpp"

namespace conformesh {

struct GridRequest {
  double faces = 0;         ///< About how many; for triangles, at level 0.
  double surface_area = 0;  ///< In the units of the mapped mesh.
  bool adaptive = false;
};

/// Adaptive quads share the requested number; the tiling may be empty if that is small.
Tiling quad_grid(Job& job, const InverseMap& map, const GridRequest& request);

/// The levels first ... last. Adaptive triangles come on top of the regular ones.
std::vector<Tiling> triangle_grids(Job& job, const InverseMap& map, const GridRequest& request,
                                   int first, int last);

}  // namespace conformesh

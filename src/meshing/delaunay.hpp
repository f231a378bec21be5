// Delaunay triangulations from scratch, on the host, with exact predicates. Where a mesh exists and
// its image is nearly fold-free, flip_to_delaunay() in flips.hpp is much cheaper.
#pragma once

#include "device/job.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// Faces as in Mesh, without the points.
struct Triangulation {
  std::vector<Index> corners;
  std::vector<Index> twins;
};

/// The counter-clockwise Delaunay faces of finite points. Of coincident points only one is used.
/// There are no faces if all points are on one line.
Triangulation planar_delaunay(Job& job, const std::vector<Vec2>& points);

/// The constrained Delaunay faces of the region on the left of `loops`, which are lists of
/// vertices. Points outside it are not used. There are no faces if the loops bound no region: if
/// they cross, touch, or run through another point.
Triangulation planar_delaunay(Job& job, const std::vector<Vec2>& points,
                              const std::vector<std::vector<Index>>& loops);

/// The outward Delaunay faces of unit vectors: a closed manifold of genus 0 on all of them.
/// Vectors that coincide within 1e-14 are first moved apart, by about 1e-13. No face is folded,
/// unless all vectors lie in one hemisphere. Throws ComputeError if a vector is not finite, or all
/// lie in one plane.
Triangulation spherical_delaunay(Job& job, std::vector<Vec3>& image);

}  // namespace conformesh

#pragma once

#include "cloud/point_tree.hpp"
#include "kernels/cloud/ring.hpp"

namespace conformesh {

/// The normal, neighbourhood radius and Delaunay ring of every point; see StarSpans.
struct Stars {
  Array<Ring> rings;
  Array<Vec3> normals;
  Array<float> radii;
  Array<float> reaches;

  StarSpans spans() const { return {rings, normals, radii, reaches}; }
};

/// The points must be distinct.
Stars compute_stars(Device& device, const PointTree& tree);

}  // namespace conformesh

// A map of a closed mesh onto a flat torus or a hyperbolic surface, stored without cutting it.
//
// Every vertex has a frame of its own with its image at the origin, and every half-edge the motion
// from its head's frame to its tail's. The steps around a face compose to the identity; around a
// loop through a handle they compose to a deck transformation. All numbers are local, so they keep
// their precision however far from the centre of the disk a vertex ends up.
#pragma once

#include <vector>

#include "device/job.hpp"
#include "kernels/handles/motion.hpp"
#include "meshing/mesh.hpp"
#include "solve/sparse.hpp"

namespace conformesh {

struct Atlas {
  Geometry geometry;
  std::vector<Motion> steps;  ///< One for each half-edge.
  double resolution = 0;      ///< Steps shorter than this are a solver's noise.
};

/// The same on any weighted graph: a step for each entry of its Laplacian.
struct GraphAtlas {
  CsrSpans laplacian;
  Array<Motion> steps;
};

/// `laplacian` is a Laplacian of the mesh, and is borrowed.
GraphAtlas on_laplacian(Device& device, const Mesh& mesh, const Atlas& atlas, CsrSpans laplacian);

/// Moves each vertex, with its frame, by a motion given in that frame.
void shift_vertices(Device& device, const Mesh& mesh, Atlas& atlas, Span<const Motion> shifts);

/// The Dirichlet energy by cotangent weights. It equals the target's area if the map is conformal.
double dirichlet_energy(Device& device, const Mesh& mesh, const Atlas& atlas);

/// Flips until the mesh is Delaunay in the target, except where that would double an edge. A fold
/// that no flip undoes is relaxed, and `frames` follows the vertices that move. Warns of faces
/// that are too small to be drawn.
void remesh_in_target(Job& job, Mesh& mesh, Atlas& atlas, std::vector<Motion>& frames);

/// HandleMap::corner_image, given where each vertex's frame lies in the plane or disk.
std::vector<Vec2> lift_corners(Device& device, const Mesh& mesh, const Atlas& atlas,
                               const std::vector<Motion>& frames);

}  // namespace conformesh

// The hyperbolic metric in a mesh's conformal class.
//
// An edge of length L gets the hyperbolic length l with sinh(l / 2) = L exp((u_i + u_j) / 2), and
// Newton's method finds the u that makes every angle sum 2 pi. The problem is convex, and its
// Hessian is the cotangent Laplacian plus a mass (Bobenko, Pinkall and Springborn 2015). A private
// copy of the mesh is kept Delaunay by Ptolemy flips, with which a solution always exists (Gu, Guo,
// Luo, Sun and Wu 2018). The cost does not depend on the genus.
#pragma once

#include "maps/handles/atlas.hpp"

namespace conformesh {

/// The length in space of each half-edge.
std::vector<double> edge_lengths(Device& device, const Mesh& mesh);

/// For a closed connected mesh of genus 2 or more, with a positive length for each half-edge, equal
/// for twins. Throws ComputeError if Newton's method does not converge.
Atlas uniformize(Job& job, const Mesh& mesh, std::vector<double> lengths);

}  // namespace conformesh

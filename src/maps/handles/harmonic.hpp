// Discrete harmonic maps of a weighted graph, such as a mesh or a lattice, into a flat torus or a
// hyperbolic surface (Wu and Yau, sections 6.1 and 7.1). The graph's atlas gives the target, the
// homotopy class and the starting point.
#pragma once

#include "maps/handles/atlas.hpp"

namespace conformesh {

struct FlatHarmonic {
  Array<Motion> shifts;  ///< The translation of each vertex.
  double uu, uv, vv;     ///< The Dirichlet products of the map's two coordinates.
};

/// One linear solve. A linear image of the result is harmonic too, so it serves every torus.
FlatHarmonic harmonic_in_torus(Job& job, const GraphAtlas& graph);

struct HyperbolicHarmonic {
  Array<Motion> shifts;
  double energy;
};

/// Minimises sum w (cosh d - 1), so that each vertex is the cosh-centre of mass of its neighbours,
/// by Newton's method. Edges of negative weight are left out. The graph's steps follow the shifts.
/// Throws ComputeError if it does not converge.
HyperbolicHarmonic harmonic_in_hyperbolic_surface(Job& job, GraphAtlas& graph);

}  // namespace conformesh

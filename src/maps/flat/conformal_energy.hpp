#pragma once

#include "kernels/flat/local_delaunay.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

struct Pin {
  Index vertex;
  Vec2 image;
};

/// The pinned map at which the Dirichlet energy of `faces`, less the area within `loops`, is
/// stationary (Choi, Liu and Lui 2022, equation 23). Without loops it is the harmonic map.
///
/// Accumulated weights make the system indefinite, and two pins leave it nearly singular, so it is
/// factorised on the host. Throws ComputeError if it is singular.
std::vector<Vec2> solve_conformal_energy(Index vertex_count, const std::vector<WeightedFace>& faces,
                                         const std::vector<Loop>& loops,
                                         const std::vector<Pin>& pins);

}  // namespace conformesh

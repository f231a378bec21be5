// What the maps onto the disk and the rectangle share. If the boundary goes in order around a
// convex shape and no inner edge lies along it, a harmonic map with positive weights has no folds.
#pragma once

#include "maps/flat/rim.hpp"
#include "solve/spd_solver.hpp"

namespace conformesh {

inline constexpr SolveLimits kHarmonicLimits{1e-8, 1000};

/// Flips the inner edges that join two vertices of one side, which would cut off faces that the map
/// flattens against that side. `sides` has a bit for each side that a vertex is on.
void flip_chords(Job& job, Mesh& mesh, const std::vector<std::uint8_t>& sides);

/// The same with the whole loop as one side.
void flip_chords_of_loop(Job& job, Mesh& mesh, const Loop& loop);

/// Moves the positions of a path's vertices where need be, so that they rise from the first
/// to the last by at least a small share of `way`, their arc length. Returns whether any moved.
bool put_in_order(std::vector<double>& positions, const std::vector<double>& way);

/// The harmonic map with `outline` on `loop`, the solver's fixed rows. It starts from `image`,
/// which has an entry for every row.
std::vector<Vec2> extend_outline(Device& device, SpdSolver& solver, const Loop& loop,
                                 const std::vector<Vec2>& outline, std::vector<Vec2> image);

}  // namespace conformesh

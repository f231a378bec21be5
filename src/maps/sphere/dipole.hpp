#pragma once

#include "kernels/core/vec.hpp"
#include "solve/graph.hpp"

namespace conformesh {

/// The right-hand side b for which L z = b sends one place of a closed surface to infinity and is
/// conformal elsewhere, up to a linear map (Angenent, Haker, Tannenbaum and Kikinis 1999).
struct Dipole {
  Array<Index> vertices;  ///< Where b is not zero.
  Array<Vec2> charges;    ///< Its values there. They sum to zero.
};

/// Puts the pole where the surface is flat and central. The charges are the weights with which a
/// quadratic fit over up to 60 nearby vertices gives the gradient at the pole.
Dipole choose_dipole(Device& device, GraphSpans graph, Span<const Vec3> points);

}  // namespace conformesh

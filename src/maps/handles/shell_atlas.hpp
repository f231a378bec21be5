// The method "lattice" for surfaces with handles (Wu and Yau, sections 6 and 7). The mesh's atlas
// tells each lattice edge which deck transformation it crosses, and is where the lattice starts.
#pragma once

#include "maps/handles/atlas.hpp"
#include "maps/lattice/shell.hpp"

namespace conformesh {

/// The atlas that puts every lattice vertex at the image of its anchor.
GraphAtlas on_shell(Device& device, const Shell& shell, const Atlas& atlas);

/// The shifts that take the mesh's vertices to where the shifted lattice puts them.
Array<Motion> interpolate_shifts(Device& device, const Shell& shell, const Atlas& atlas,
                                 Span<const Motion> lattice_shifts);

/// The conformal map of the lattice: of all hyperbolic surfaces, the one into which its harmonic
/// map has the least energy. The search starts at the conformal class of `lengths`.
///
/// The energy's gradient in Teichmüller space is the map's Hopf differential. Each step shrinks the
/// mesh's edges where that says that the map stretches, and uniformizes again. So every surface on
/// the way is a true one, for any genus, and near the minimum the step is Newton's.
Atlas descend_in_teichmuller_space(Job& job, const Mesh& mesh, const Shell& shell,
                                   std::vector<double> lengths);

}  // namespace conformesh

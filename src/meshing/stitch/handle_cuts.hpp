// Decides which handles of a stitched mesh have to go.
#pragma once

#include <optional>

#include "meshing/components.hpp"
#include "meshing/stitch/evidence.hpp"

namespace conformesh {

struct HandleLimits {
  std::optional<int> max_genus;  ///< Of each closed component. If given, no other handle is cut.
  bool on_open_pieces = false;   ///< Whether those may keep handles, which no flat map allows.

  int excess(const Component& piece) const {
    if (piece.boundary_loops > 0 && !on_open_pieces) return piece.genus();
    return piece.genus() - max_genus.value_or(piece.genus());
  }
};

/// A handle that the scan shows and the limits do not allow.
struct CutHandle {
  Vec3 place;
  Index edges;  ///< Around it.
};

struct HandleCuts {
  std::vector<bool> vertices;  ///< Those whose faces are to go; empty if there is nothing to cut.
  std::vector<CutHandle> real;
  bool in_doubt = false;  ///< Whether something wide enough to be a handle was taken for a contact.
};

/// Picks false contacts, or if there are none the thinnest of the handles in excess. Call it again
/// once the cuts have been closed.
HandleCuts choose_handle_cuts(const Evidence& evidence, const Mesh& mesh,
                              const Components& components, const HandleLimits& limits);

}  // namespace conformesh

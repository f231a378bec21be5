// Triangles as half-edges. Half-edge h belongs to face h / 3 and runs from corners[h] to
// corners[next_edge(h)]; twins[h] runs the other way, or is kNone on the boundary.
#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

CONFORMESH_HD inline Index next_edge(Index h) { return h % 3 == 2 ? h - 2 : h + 1; }
CONFORMESH_HD inline Index previous_edge(Index h) { return h % 3 == 0 ? h + 2 : h - 1; }

/// A mesh as kernels see it.
struct MeshSpans {
  Span<const Vec3> points;
  Span<const Index> corners;
  Span<const Index> twins;

  CONFORMESH_HD Index tail(Index h) const { return corners[h]; }
  CONFORMESH_HD Index head(Index h) const { return corners[next_edge(h)]; }
  CONFORMESH_HD Index apex(Index h) const { return corners[previous_edge(h)]; }
  /// The next half-edge counter-clockwise around the tail of h, or kNone at the boundary.
  CONFORMESH_HD Index turn(Index h) const { return twins[previous_edge(h)]; }
};

}  // namespace conformesh

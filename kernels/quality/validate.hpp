// Checks that a mesh is an oriented manifold and that its map is finite.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/core/reduction.hpp"

namespace conformesh::kernels {

/// Counts the half-edges that are malformed or disagree with their twin, and those on the boundary.
struct CheckHalfEdges {
  MeshSpans mesh;

  CONFORMESH_HD Sum<2> operator()(Index h) const {
    const Index twin = mesh.twins[h];
    bool good =
        mesh.tail(h) >= 0 && mesh.tail(h) < mesh.points.size && mesh.tail(h) != mesh.head(h);
    if (twin != kNone) {
      good = good && twin >= 0 && twin < mesh.twins.size && mesh.twins[twin] == h &&
             mesh.tail(twin) == mesh.head(h);
    }
    return {{good ? 0.0 : 1.0, twin == kNone ? 1.0 : 0.0}};
  }
};
CONFORMESH_KERNEL(CheckHalfEdges);

/// Walks one fan of each vertex. Counts the half-edges met, which is all of them only if no vertex
/// has a second fan; the vertices that have no face or a doubled edge; and the non-finite images.
struct CheckFans {
  MeshSpans mesh;
  Span<const Index> first;
  Span<const Vec3> image;

  CONFORMESH_HD Sum<3> operator()(Index v) const {
    const Index start = first[v];
    int size = 0;
    bool bad = start == kNone;
    std::uint64_t filter = 0;  // Spares most heads the search for an earlier equal one.
    const auto meet = [&](Index head, int earlier) {
      const std::uint64_t bit = std::uint64_t{1} << (head & 63);
      for (Index g = start; (filter & bit) != 0 && earlier-- > 0; g = mesh.turn(g)) {
        bad |= mesh.head(g) == head;
      }
      filter |= bit;
    };
    for (Index h = start; h != kNone && (size == 0 || h != start); h = mesh.turn(h)) {
      meet(mesh.head(h), size++);
      if (mesh.turn(h) == kNone) meet(mesh.apex(h), size);
    }
    const Vec3 zero = 0.0 * image[v];
    return {{1.0 * size, bad ? 1.0 : 0.0, zero.x + zero.y + zero.z == 0 ? 0.0 : 1.0}};
  }
};
CONFORMESH_KERNEL(CheckFans);

}  // namespace conformesh::kernels

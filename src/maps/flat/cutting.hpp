// Paths along the edges of a mesh, and the pieces that they cut it into.
#pragma once

#include "meshing/mesh.hpp"

namespace conformesh {

/// A half-edge out of each vertex, or kNone.
std::vector<Index> outgoing_half_edges(const Mesh& mesh);

/// The half-edge from the tail of h to `vertex`, or kNone.
Index half_edge_to(const Mesh& mesh, Index h, Index vertex);

/// The vertices of the shortest edge path from any of `sources` to a target, through vertices that
/// may be passed. Empty if there is none.
std::vector<Index> shortest_edge_path(const Mesh& mesh, const std::vector<Index>& outgoing,
                                      const std::vector<Index>& sources,
                                      FunctionRef<bool(Index)> is_target,
                                      FunctionRef<bool(Index)> may_pass);

/// The faces that can be reached from the left of a path of vertices without crossing it. Empty if
/// the path does not separate its left from its right.
std::vector<bool> faces_left_of(const Mesh& mesh, const std::vector<Index>& outgoing,
                                const std::vector<Index>& path);

struct MeshPart {
  Mesh mesh;
  std::vector<Index> vertices;  ///< Their numbers in the whole, ascending.
};

MeshPart mesh_part(const Mesh& mesh, const std::vector<bool>& faces);

}  // namespace conformesh

// Local changes to a mesh that keep its twins in step.
#pragma once

#include <array>

#include "kernels/mesh/winding.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// Appends a face without twins and returns its half-edge from a to b.
Index add_face(Mesh& mesh, Index a, Index b, Index c);

/// Joins `vertex` to the corners of a face, and returns the face's old sides.
std::array<Index, 3> split_face(Mesh& mesh, Index face, Index vertex);

/// Removes faces, and with them whatever else it takes to leave one fan at every vertex. The last
/// faces move into their places.
void remove_faces(Mesh& mesh, const std::vector<Index>& faces);

/// Reverses the faces that are connected to the given half-edges. Those become reversed_edge(h).
void reverse_faces_from(Mesh& mesh, const std::vector<Index>& half_edges);

/// Reverses every face.
void reverse_faces(Device& device, Mesh& mesh);

std::vector<Index> boundary_half_edges(const Mesh& mesh);

inline Vec3 face_normal(const Mesh& mesh, Index h) {
  return area_normal(mesh.points[mesh.tail(h)], mesh.points[mesh.head(h)],
                     mesh.points[mesh.apex(h)]);
}

inline double edge_length(const Mesh& mesh, Index h) {
  return norm(mesh.points[mesh.head(h)] - mesh.points[mesh.tail(h)]);
}

/// Visits the half-edges out of the tail of h in its fan, in no particular order.
template <class Visit>
void for_each_in_fan(const Mesh& mesh, Index h, const Visit& visit) {
  Index g = h;
  do {
    visit(g);
    g = mesh.turn(g);
  } while (g != h && g != kNone);
  if (g == h) return;
  for (g = mesh.twins[h]; g != kNone; g = mesh.twins[next_edge(g)]) visit(next_edge(g));
}

}  // namespace conformesh

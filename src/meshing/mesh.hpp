// The oriented triangle mesh that the stages hand to each other. It lives on the host, where it is
// edited; kernels see it through DeviceMesh. kernels/core/half_edge.hpp defines the numbering.
#pragma once

#include <vector>

#include "device/array.hpp"
#include "kernels/core/half_edge.hpp"

namespace conformesh {

struct Mesh {
  std::vector<Vec3> points;
  std::vector<Index> corners;
  std::vector<Index> twins;

  Index vertex_count() const { return static_cast<Index>(points.size()); }
  Index half_edge_count() const { return static_cast<Index>(corners.size()); }
  Index face_count() const { return half_edge_count() / 3; }
  Index tail(Index h) const { return corners[h]; }
  Index head(Index h) const { return corners[next_edge(h)]; }
  Index apex(Index h) const { return corners[previous_edge(h)]; }
  /// The next half-edge counter-clockwise around the tail of h, or kNone at the boundary.
  Index turn(Index h) const { return twins[previous_edge(h)]; }

  /// Makes two half-edges twins. Either may be kNone.
  void link(Index g, Index h) {
    if (g != kNone) twins[g] = h;
    if (h != kNone) twins[h] = g;
  }

  /// Whether an edge joins the tail of h to `vertex`. The tail must have a single fan.
  bool has_edge(Index h, Index vertex) const;

  /// Whether h is an inner edge whose other diagonal is not an edge already.
  bool can_flip(Index h) const;

  /// Replaces h by the other diagonal of its two faces, which is then previous_edge(h).
  void flip(Index h);
};

/// A mesh in device memory, for as long as the host's stays unchanged.
class DeviceMesh {
 public:
  DeviceMesh(Device& device, const Mesh& mesh)
      : points_(device, mesh.points), corners_(device, mesh.corners), twins_(device, mesh.twins) {}

  MeshSpans spans() const { return {points_, corners_, twins_}; }
  operator MeshSpans() const { return spans(); }

 private:
  Mirror<const Vec3> points_;
  Mirror<const Index> corners_;
  Mirror<const Index> twins_;
};

/// Sets mesh.twins from mesh.corners.
void link_twins(Device& device, Mesh& mesh);

/// For each vertex a half-edge out of it from which turn() visits its whole fan: the boundary
/// half-edge if it has one. kNone for a vertex without faces.
Array<Index> first_half_edges(Device& device, MeshSpans mesh);

/// The half-edges of each boundary loop in order, with the surface on their left. The loop that is
/// longest in space comes first.
std::vector<std::vector<Index>> boundary_loops(const Mesh& mesh);

}  // namespace conformesh

// Incremental Delaunay insertion into a closed triangulation: walk to the point, split its face,
// flip (Lawson 1977). The sphere is closed already; the plane is closed by a vertex at infinity.
#pragma once

#include "meshing/mesh.hpp"

namespace conformesh {

/// The points in rounds that grow eightfold, each along a Hilbert curve (Amenta, Choi and Rote
/// 2003). The curve splits at medians, so walks stay short where a map crowds its points.
std::vector<Index> insertion_order(const std::vector<Vec2>& points);

/// `Geometry` answers three questions about vertices:
///   side(a, b, p)            positive if p is left of the edge from a to b
///   should_flip(a, b, p, d)  whether the faces (a, b, p) and (b, a, d) should share p, d instead
///   is_infinite(v)           whether v is the vertex at infinity
template <class Geometry>
class Insertion {
 public:
  /// A place in the face of `edge`: inside it, on `edge`, or on a corner, as `zeros` is 0, 1 or 2.
  struct Place {
    Index edge;
    int zeros;
  };

  /// Starts from the face (a, b, c) and the three faces that join its far side to d.
  Insertion(const Geometry& geometry, Index a, Index b, Index c, Index d, Index vertex_count)
      : geometry_(geometry) {
    mesh_.corners = {a, b, c, b, a, d, c, b, d, a, c, d};
    mesh_.twins = {3, 6, 9, 0, 11, 7, 1, 5, 10, 2, 8, 4};
    mesh_.corners.reserve(6 * std::size_t(vertex_count));
    mesh_.twins.reserve(6 * std::size_t(vertex_count));
  }

  /// The faces so far. The mesh has no points.
  Mesh& mesh() { return mesh_; }

  /// Walks from the last place. Trying the edges in a changing order keeps the walk from circling.
  Place locate(Index p) {
    Index entry = kNone;
    for (Index h = last_;;) {
      h = h - h % 3 + static_cast<Index>(scramble(++steps_) % 3);
      Place place{h, 0};
      int tried = 0;
      for (; tried < 3; ++tried, h = next_edge(h)) {
        if (h == entry) continue;
        const int side = geometry_.side(mesh_.tail(h), mesh_.head(h), p);
        if (side < 0) break;
        if (side == 0) place = {h, place.zeros + 1};
      }
      if (tried == 3) return place;
      h = entry = mesh_.twins[h];
      if (geometry_.is_infinite(mesh_.apex(h))) return {h, 0};
    }
  }

  /// Adds p at a place that is not a corner. Every flip gives p an edge, so the flips end.
  void insert(Index p, Place place) {
    split(place.edge, p);
    bool must_flip = place.zeros == 1;
    while (!pending_.empty()) {
      const Index h = pending_.back();
      const Index g = mesh_.twins[h];
      pending_.pop_back();
      if (std::exchange(must_flip, false) ||
          geometry_.should_flip(mesh_.tail(h), mesh_.head(h), p, mesh_.apex(g))) {
        mesh_.flip(h);
        pending_.push_back(h);
        pending_.push_back(next_edge(g));
      } else if (!geometry_.is_infinite(mesh_.tail(h)) && !geometry_.is_infinite(mesh_.head(h))) {
        last_ = h;
      }
    }
  }

 private:
  /// Splits the face (a, b, c) of h at p, and queues its three sides with h on top.
  void split(Index h, Index p) {
    const Index bc = mesh_.half_edge_count();
    const Index ca = bc + 3;
    const Index c = mesh_.apex(h);
    for (const Index v : {mesh_.head(h), c, p, c, mesh_.tail(h), p}) {
      mesh_.corners.push_back(v);
      mesh_.twins.push_back(kNone);
    }
    mesh_.corners[previous_edge(h)] = p;
    mesh_.link(bc, mesh_.twins[next_edge(h)]);
    mesh_.link(ca, mesh_.twins[previous_edge(h)]);
    mesh_.link(next_edge(h), bc + 2);
    mesh_.link(previous_edge(h), ca + 1);
    mesh_.link(bc + 1, ca + 2);
    for (const Index side : {bc, ca, h}) pending_.push_back(side);
  }

  const Geometry& geometry_;
  Mesh mesh_;
  std::vector<Index> pending_;
  Index last_ = 0;  ///< A half-edge of a finite face.
  std::uint32_t steps_ = 0;
};

}  // namespace conformesh

// The rims of a mesh's gaps as cycles of nodes, and the one move that shrinks them.
//
// A node is a corner of a gap. Its edge runs to the next node with the gap on its left. A vertex
// may be a corner of several gaps at once; the nodes remember how its fans follow each other, so
// the mesh is a manifold again whenever the gaps around the vertex have closed.
#pragma once

#include "meshing/disjoint_sets.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

class Front {
 public:
  struct Node {
    Index vertex;
    Index previous, next;
    Index across;  ///< The mesh's half-edge along this node's edge; kNone once the node is gone.
    Index loop;
    Index sibling;  ///< The next node, live or not, at the same vertex.
    Vec3 normal;    ///< Of the face across, of unit length.
  };

  /// The front starts empty. `pieces` is the number of connected pieces in the mesh.
  Front(Mesh& mesh, Index pieces);

  const Mesh& mesh() const { return mesh_; }
  Index size() const { return static_cast<Index>(nodes_.size()); }
  const Node& operator[](Index node) const { return nodes_[node]; }
  bool is_empty() const { return live_ == 0; }
  bool is_live(Index node) const { return nodes_[node].across != kNone; }
  Vec3 position(Index node) const { return mesh_.points[nodes_[node].vertex]; }
  bool has_met(Index vertex) const { return first_node_[vertex] != kNone; }

  template <class Visit>
  void for_each_node_at(Index vertex, const Visit& visit) const {
    for (Index node = first_node_[vertex]; node != kNone; node = nodes_[node].sibling) {
      if (is_live(node)) visit(node);
    }
  }

  /// The mesh's half-edges around each gap that has at least this many corners.
  std::vector<std::vector<Index>> gaps(Index least_corners) const;
  /// Flags the vertices of those gaps.
  std::vector<bool> vertices_on_gaps(Index least_corners) const;

  /// Adds the boundary half-edges of one piece, each of whose vertices has a single fan.
  void add_rim(const std::vector<Index>& half_edges, Index piece);

  /// Starts a new piece with one face on three unused vertices.
  void add_piece(Index a, Index b, Index c);

  /// The piece that a node's gap belongs to; pieces that have been joined share a number.
  Index piece_of(Index node) const { return pieces_.find_root(piece_of_loop_[nodes_[node].loop]); }

  /// Whether joining two nodes would add a handle, and not split a gap or connect two pieces.
  bool makes_handle(Index a, Index b) const;

  /// Whether the face on the edge of `base`, with its apex at the live node `apex`, doubles no
  /// edge.
  bool can_join(Index base, Index apex) const;

  /// Adds the face on the edge of `base` with its apex at an unused vertex, or at a node.
  void extend(Index base, Index vertex);
  void join(Index base, Index apex);

 private:
  Index add_node(Index vertex, Index across, Index loop);
  void set_across(Index node, Index across);
  void connect(Index from, Index to);
  bool has_edge(Index a, Index b) const;
  bool zip_if_empty(Index node);
  Index on_shorter_loop(Index a, Index b) const;
  void relabel(Index start, Index loop);

  Mesh& mesh_;
  std::vector<Node> nodes_;
  Index live_ = 0;
  std::vector<Index> first_node_;
  std::vector<Index> piece_of_loop_;
  DisjointSets pieces_;
};

}  // namespace conformesh

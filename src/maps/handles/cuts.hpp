// The loops that cut a closed mesh open into a disk, by a tree and a cotree (Eppstein 2003).
#pragma once

#include "maps/handles/atlas.hpp"

namespace conformesh {

struct SpanningTree {
  Index root = 0;
  std::vector<Index> edges;  ///< Half-edges from parent to child, parents first.
};

SpanningTree breadth_first_tree(const Mesh& mesh);

/// The tree that reaches each vertex at its lift nearest to the root. The lifts fill the root's
/// Dirichlet domain, to within an edge, and the last is the farthest.
SpanningTree nearest_lift_tree(Job& job, const Mesh& mesh, const Atlas& atlas, Index root);

/// A vertex near the middle of the surface, from which the lifts stay close to the disk's centre.
Index central_vertex(Job& job, const Mesh& mesh, const Atlas& atlas);

/// The frame of every vertex as seen from the root's, along the tree.
std::vector<Motion> frames_along(const Mesh& mesh, const Atlas& atlas, const SpanningTree& tree);

/// Each of 2g half-edges closes a loop with the tree, and these loops generate the fundamental
/// group. A dart is an end of a loop: 2k leaves the root along loop k, and 2k + 1 backwards.
class Cuts {
 public:
  Cuts(const Mesh& mesh, SpanningTree tree);

  const SpanningTree& tree() const { return tree_; }

  /// The darts counter-clockwise about the root.
  std::vector<int> dart_order() const;

  /// The deck transformation of each loop, in the root's frame.
  std::vector<Motion> loop_motions(const Atlas& atlas) const;

  /// The atlas with those deck transformations that has every vertex at the origin. Only the
  /// half-edges across the cut get a step other than the identity: their word in the loops.
  Atlas atlas_with(Geometry geometry, const std::vector<Motion>& loop_motions) const;

 private:
  const Mesh& mesh_;
  SpanningTree tree_;
  std::vector<bool> in_tree_;  ///< By half-edge.
  std::vector<Index> cotree_;  ///< The half-edge by which each face was entered, parents first.
  std::vector<Index> loops_;
};

}  // namespace conformesh

// Closes the gaps of a mesh face by face, the most plausible first (an advancing front, after
// Cohen-Steiner and Da 2004). Whatever it adds, the mesh stays oriented and no edge is doubled.
#pragma once

#include <queue>

#include "meshing/components.hpp"
#include "meshing/stitch/face_cost.hpp"

namespace conformesh {

struct GrowthLimits {
  double length = HUGE_VAL;  ///< Of new edges, in neighbourhood radii.
  double order = HUGE_VAL;   ///< See FaceCost::order.
  bool folds = true;         ///< Whether a face may fold back or overlap.
  bool lone_points = false;  ///< Whether a face may reach a point far sparser than its base.
  bool handles = false;      ///< Whether a face that is certain may add a handle.
  std::vector<bool> seams;   ///< If not empty, flags the vertices between which any face may.
};

class Growth {
 public:
  /// The mesh is a manifold with these components, and must not be changed otherwise meanwhile. All
  /// its pieces start asleep: their vertices are out of bounds.
  Growth(const Evidence& evidence, Mesh& mesh, const Components& components);

  /// Opens some of the mesh's boundary loops for growth, and keeps every piece facing as it does.
  void wake_loops(const std::vector<std::vector<Index>>& loops);

  /// Grows the largest piece, wakes those that it comes near and turns them to face the same way,
  /// and so on.
  void wake_in_turn(const GrowthLimits& limits);

  /// Grows new pieces from single agreed faces where many points are still unused.
  /// Returns whether there were any.
  bool start_new_pieces(const GrowthLimits& limits);

  const Front& front() const { return front_; }

  /// Adds faces until the limits allow no more.
  void grow(const GrowthLimits& limits);

 private:
  static constexpr int kCandidates = 16;

  struct Queued {
    double order;
    Proposal face;
    int offer_number;  ///< Only a node's latest offer stands.
    bool operator<(const Queued& other) const {
      return order > other.order || (order == other.order && face.base > other.face.base);
    }
  };

  /// Votes on whether a sleeping piece faces the same way as the front beside it.
  struct Alignment {
    double sum = 0, squares = 0;
  };

  bool is_unused(Index vertex) const { return piece_[vertex] == kNone && !front_.has_met(vertex); }
  bool is_asleep(Index vertex) const { return piece_[vertex] != kNone && !awake_[piece_[vertex]]; }
  bool is_lone(Index vertex, Index base) const;
  std::span<const Index> candidates(Index vertex) const;
  std::vector<Index> nearest_unused(Span<const Vec3> queries) const;
  void find_candidates();
  void find_borders();
  bool bridges_open_pieces(Index a, Index b) const;
  bool passes_over_vertex(Index from, Index to) const;
  FaceCost cost_if_allowed(const Proposal& face, double to_beat) const;
  Queued best_face(Index base, std::vector<Index>& sighted) const;
  void offer(std::vector<Index> nodes);
  void offer_from(Index first_node);
  void take_offer(const Queued& offered, std::vector<Index>& outdated);
  void drain();
  void wake(Index piece, bool reverse);
  Alignment alignment(Index piece) const;
  void wake_sighted(double significance);
  void wake_by_rims();
  void spread();
  bool start_piece_at(Index vertex);

  const Evidence& evidence_;
  Mesh& mesh_;
  Front front_;
  const std::vector<Index>& piece_;
  std::vector<std::vector<Index>> rims_;  ///< The boundary half-edges of each piece.
  std::vector<bool> awake_;
  std::vector<Index> open_;            ///< The vertices that may still get faces, ascending.
  std::vector<Index> row_;             ///< Each one's place in open_.
  std::vector<Index> near_;            ///< Each one's nearest open vertices.
  std::vector<Index> nearest_unused_;  ///< A lone point in a wide gap is not among those.
  std::vector<bool> has_border_;  ///< By piece: whether it has a long rim, or one that stays open.
  std::vector<bool> on_border_;   ///< By vertex: whether it is on such a rim.
  GrowthLimits limits_;
  std::priority_queue<Queued> queue_;
  std::vector<int> offers_;     ///< How many each node has made.
  std::vector<Index> blocked_;  ///< Nodes whose best face needs a sleeping piece.
  std::vector<Index> sighted_;  ///< Sleeping pieces near the front.
};

}  // namespace conformesh

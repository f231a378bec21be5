// The part of Growth that brings pieces into play, each facing the same way as its neighbours.
#include <algorithm>

#include "meshing/editing.hpp"
#include "meshing/stitch/growth.hpp"

namespace conformesh {

void Growth::wake(Index piece, bool reverse) {
  std::vector<Index>& rim = rims_[piece];
  if (reverse) {
    reverse_faces_from(mesh_, rim);
    std::transform(rim.begin(), rim.end(), rim.begin(), reversed_edge);
  }
  awake_[piece] = true;
  front_.add_rim(rim, piece);
}

void Growth::wake_loops(const std::vector<std::vector<Index>>& loops) {
  awake_.assign(awake_.size(), true);
  std::vector<std::size_t> woken(rims_.size());
  for (const std::vector<Index>& loop : loops) {
    const Index piece = piece_[mesh_.tail(loop[0])];
    front_.add_rim(loop, piece);
    woken[piece] += loop.size();
  }
  for (std::size_t piece = 0; piece < rims_.size(); ++piece)
    has_border_.push_back(woken[piece] < rims_[piece].size());
}

/// The two rims of a gap run in opposite directions however sharply the surface bends there, and so
/// do the rims of two sheets that touch.
Growth::Alignment Growth::alignment(Index piece) const {
  Alignment votes;
  for (const Index h : rims_[piece]) {
    const Vec3 start = mesh_.points[mesh_.tail(h)];
    const Vec3 along = normalized(mesh_.points[mesh_.head(h)] - start);
    int voters = 0;
    for (const Index vertex : candidates(mesh_.tail(h))) {
      const double distance = norm(mesh_.points[vertex] - start) / evidence_.reaches[vertex];
      front_.for_each_node_at(vertex, [&](Index node) {
        const Vec3 rim =
            front_.position(front_[node].next) - front_.position(front_[node].previous);
        const double vote = dot(along, normalized(rim)) / (0.1 + square(distance));
        votes.sum += vote;
        votes.squares += square(vote);
        ++voters;
      });
      if (voters >= 2) break;
    }
  }
  return votes;
}

/// Before any growth, which could cross a thin rim onto the far sheet and mislead the vote.
void Growth::wake_by_rims() {
  constexpr double kBeyondChance = 5;
  const std::vector<Index> all_open = open_;
  std::erase_if(open_, [&](Index v) { return is_unused(v); });
  find_candidates();
  wake(0, false);
  for (Index node = 0; node < front_.size(); evidence_.job.poll()) {
    for (; node < front_.size(); ++node) {
      for (const Index vertex : candidates(front_[node].vertex)) {
        if (is_asleep(vertex)) sighted_.push_back(piece_[vertex]);
      }
    }
    wake_sighted(kBeyondChance);
  }
  open_ = all_open;
}

/// Wakes the pieces whose votes are this many standard deviations from chance.
void Growth::wake_sighted(double significance) {
  std::sort(sighted_.begin(), sighted_.end());
  sighted_.erase(std::unique(sighted_.begin(), sighted_.end()), sighted_.end());
  for (const Index piece : std::exchange(sighted_, {})) {
    const Alignment votes = alignment(piece);
    if (square(votes.sum) > square(significance) * votes.squares) wake(piece, votes.sum < 0);
  }
}

void Growth::spread() {
  for (drain(); !sighted_.empty(); drain()) {
    const Index first_node = front_.size();
    wake_sighted(0);
    if (front_.size() == first_node) return;
    offer_from(first_node);
    offer(std::exchange(blocked_, {}));
  }
}

bool Growth::start_piece_at(Index a) {
  const Ring& ring = evidence_.rings[a];
  const auto unused = [&](Index v) { return v != kNone && is_unused(v); };
  if (!is_unused(a) || !std::all_of(candidates(a).begin(), candidates(a).end(), unused))
    return false;
  if (!evidence_.is_settled(a) && !mesh_.corners.empty()) return false;
  for (int slot = 0; slot < ring.size; ++slot) {
    const Index b = ring.neighbour[slot];
    const Index c = ring.after(slot);
    if (!unused(b) || !unused(c) || evidence_.votes(a, b, c) < 3) continue;
    const double reach = lesser(evidence_.reaches[b], evidence_.reaches[c]);
    if (!(circumradius2(mesh_.points[a], mesh_.points[b], mesh_.points[c]) < square(reach)))
      continue;
    front_.add_piece(a, b, c);
    return true;
  }
  return false;
}

void Growth::wake_in_turn(const GrowthLimits& limits) {
  if (rims_.empty()) return;
  limits_ = limits;
  rims_.size() > 1 ? wake_by_rims() : wake(0, false);
  find_candidates();
  offer_from(0);
  spread();
  for (Index piece = 0; piece < std::ssize(rims_); ++piece) {
    if (awake_[piece]) continue;
    const Index first_node = front_.size();
    wake(piece, false);
    offer_from(first_node);
    spread();
  }
}

bool Growth::start_new_pieces(const GrowthLimits& limits) {
  const Index faces = mesh_.face_count();
  limits_ = limits;
  find_candidates();
  for (const Index vertex : open_) {
    if (!start_piece_at(vertex)) continue;
    offer_from(front_.size() - 3);
    drain();
  }
  return mesh_.face_count() > faces;
}

}  // namespace conformesh

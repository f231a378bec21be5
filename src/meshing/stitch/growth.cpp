#include "meshing/stitch/growth.hpp"

#include <algorithm>
#include <numeric>

#include "cloud/neighbours.hpp"
#include "device/algorithms.hpp"
#include "meshing/editing.hpp"

namespace conformesh {

Growth::Growth(const Evidence& evidence, Mesh& mesh, const Components& components)
    : evidence_(evidence),
      mesh_(mesh),
      front_(mesh, static_cast<Index>(components.list.size())),
      piece_(components.of_vertex),
      rims_(components.list.size()),
      awake_(components.list.size()),
      row_(mesh.vertex_count(), kNone) {
  for (const Index h : boundary_half_edges(mesh)) {
    rims_[piece_[mesh.tail(h)]].push_back(h);
    row_[mesh.tail(h)] = 0;
  }
  for (Index v = 0; v < mesh.vertex_count(); ++v) {
    if (row_[v] != kNone || piece_[v] == kNone) open_.push_back(v);
  }
}

/// Searching among the open vertices alone reaches further the fewer they get.
void Growth::find_candidates() {
  std::erase_if(open_, [&](Index v) {
    bool on_front = false;
    front_.for_each_node_at(v, [&](Index) { on_front = true; });
    return !on_front && !is_unused(v) && !is_asleep(v);
  });
  Device& device = evidence_.job.device();
  const Array<Vec3> points = gather(device, evidence_.tree.points(), upload(device, open_));
  near_ = download(device, nearest_neighbours(device, PointTree(device, points), kCandidates));
  for (Index& v : near_) v = v == kNone ? kNone : open_[v];
  for (Index row = 0; row < std::ssize(open_); ++row) row_[open_[row]] = row;
  nearest_unused_ = nearest_unused(points);
}

std::vector<Index> Growth::nearest_unused(Span<const Vec3> queries) const {
  std::vector<Index> unused = open_;
  std::erase_if(unused, [&](Index v) { return !is_unused(v); });
  Device& device = evidence_.job.device();
  const Array<Vec3> points = gather(device, evidence_.tree.points(), upload(device, unused));
  std::vector<Index> nearest = download(device, nearest_to(device, {device, points}, queries, 1));
  for (Index& v : nearest) v = v == kNone ? kNone : unused[v];
  return nearest;
}

std::span<const Index> Growth::candidates(Index vertex) const {
  return {near_.data() + std::size_t{kCandidates} * row_[vertex],
          std::min<std::size_t>(kCandidates, open_.size() - 1)};
}

/// An outlier's own neighbourhood reaches all the way to the surface, so it must not be the
/// measure.
bool Growth::is_lone(Index vertex, Index base) const {
  const Index a = front_[base].vertex;
  const double reach = evidence_.reach(a, a, front_[front_[base].next].vertex);
  if (limits_.folds) return evidence_.reaches[vertex] > 3 * reach;
  return norm2(mesh_.points[vertex] - mesh_.points[a]) > square(limits_.length * reach);
}

void Growth::find_borders() {
  constexpr Index kShortestBorder = 48;
  on_border_ = front_.vertices_on_gaps(kShortestBorder);
  for (Index node = 0; node < front_.size(); ++node) {
    if (!front_.is_live(node)) continue;
    const Index piece = front_.piece_of(node);
    has_border_.resize(greater<std::size_t>(has_border_.size(), piece + 1));
    if (on_border_[front_[node].vertex]) has_border_[piece] = true;
  }
}

/// Two sheets may be zipped along their borders, but a tube from a hole in one to the other is no
/// part of the surface.
bool Growth::bridges_open_pieces(Index a, Index b) const {
  const Index piece_a = front_.piece_of(a);
  const Index piece_b = front_.piece_of(b);
  return piece_a != piece_b && has_border_[piece_a] && has_border_[piece_b] &&
         !(on_border_[front_[a].vertex] && on_border_[front_[b].vertex]);
}

/// Along a sharp edge, a sheet would rather step over a point than meet the other sheet there.
bool Growth::passes_over_vertex(Index from, Index to) const {
  constexpr double kStraightSine = 0.05;
  const Vec3 edge = mesh_.points[to] - mesh_.points[from];
  for (const Index vertex : candidates(from)) {
    const Vec3 first = mesh_.points[vertex] - mesh_.points[from];
    if (norm2(first) >= norm2(edge)) break;
    const Vec3 second = edge - first;
    const double along = greater(dot(first, second), 0.0);
    if (square(along) > (1 - square(kStraightSine)) * norm2(first) * norm2(second)) return true;
  }
  return false;
}

FaceCost Growth::cost_if_allowed(const Proposal& face, double to_beat) const {
  FaceCost cost = face_cost(evidence_, front_, face, to_beat);
  if (cost.choice >= to_beat || cost.length > limits_.length) return {};
  if (!limits_.folds && !cost.continues) return {};
  if (!limits_.folds) {
    const Front::Node& a = front_[face.base];
    const Front::Node& b = front_[a.next];
    if (face.node != a.previous && passes_over_vertex(a.vertex, face.vertex)) return {};
    if (face.node != b.next && passes_over_vertex(b.vertex, face.vertex)) return {};
  }
  if (face.node == kNone) return cost;
  if (limits_.folds && bridges_open_pieces(face.base, face.node)) return {};
  if (front_.makes_handle(face.base, face.node)) {
    const std::vector<bool>& seams = limits_.seams;
    const bool on_seam = !seams.empty() && seams[front_[face.base].vertex] && seams[face.vertex];
    if (!on_seam && (!limits_.handles || !cost.certain)) return {};
    cost.order *= 2;
  }
  return front_.can_join(face.base, face.node) ? cost : FaceCost();
}

/// Appends to `sighted` the sleeping pieces that it meets.
Growth::Queued Growth::best_face(Index base, std::vector<Index>& sighted) const {
  const Front::Node& a = front_[base];
  const Front::Node& b = front_[a.next];
  Proposal best;
  FaceCost lowest;
  const auto consider = [&](Index vertex, Index node) {
    const FaceCost cost = cost_if_allowed({base, vertex, node}, lowest.choice);
    if (cost.choice >= lowest.choice) return;
    best = {base, vertex, node};
    lowest = cost;
  };
  std::array<Index, 64> seen;
  seen.fill(kNone);
  const auto consider_vertex = [&](Index vertex) {
    if (vertex == kNone || vertex == a.vertex || vertex == b.vertex ||
        std::exchange(seen[vertex % seen.size()], vertex) == vertex)
      return;
    if (is_asleep(vertex) && row_[vertex] != kNone) {
      if (sighted.empty() || sighted.back() != piece_[vertex]) sighted.push_back(piece_[vertex]);
      consider(vertex, kNone);
    } else if (is_unused(vertex)) {
      if (limits_.lone_points || !is_lone(vertex, base)) consider(vertex, kNone);
    } else {
      front_.for_each_node_at(vertex, [&](Index node) {
        if (node != a.previous && node != b.next) consider(vertex, node);
      });
    }
  };

  consider(front_[a.previous].vertex, a.previous);
  if (b.next != a.previous) consider(front_[b.next].vertex, b.next);
  // The stars know neighbours that the nearest few miss where the sampling is uneven.
  const Ring& ring = evidence_.rings[a.vertex];
  if (const int slot = ring.find(b.vertex); slot >= 0) {
    consider_vertex(ring.after(slot));
    consider_vertex(ring.before(slot));
  }
  // A face's cost is at least one plus its longer side over its base.
  const double base2 = norm2(mesh_.points[a.vertex] - mesh_.points[b.vertex]);
  for (const Index end : {a.vertex, b.vertex}) {
    for (const Index vertex : candidates(end)) {
      const double side2 = norm2(mesh_.points[vertex] - mesh_.points[end]);
      if (side2 > base2 * square(greater(1.0, lowest.choice - 1))) break;
      consider_vertex(vertex);
    }
  }
  consider_vertex(nearest_unused_[row_[a.vertex]]);
  return {lowest.order, best, offers_[base]};
}

/// Finds the nodes' best faces side by side, and queues them in turn.
void Growth::offer(std::vector<Index> nodes) {
  constexpr std::size_t kPerTask = 8;
  evidence_.job.poll();
  std::erase_if(nodes, [&](Index node) { return !front_.is_live(node); });
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  offers_.resize(front_.size());
  for (const Index node : nodes) ++offers_[node];

  std::vector<Queued> best(nodes.size());
  std::vector<std::vector<Index>> sighted((nodes.size() + kPerTask - 1) / kPerTask);
  evidence_.job.device().host_threads().for_each(std::ssize(sighted), [&](Index task) {
    for (std::size_t k = kPerTask * task; k < lesser(kPerTask * (task + 1), nodes.size()); ++k) {
      best[k] = best_face(nodes[k], sighted[task]);
    }
  });
  for (const Queued& offered : best) {
    if (offered.order < limits_.order) queue_.push(offered);
  }
  for (const auto& pieces : sighted) sighted_.insert(sighted_.end(), pieces.begin(), pieces.end());
}

void Growth::offer_from(Index first_node) {
  constexpr Index kAtOnce = 16384;
  for (Index first = first_node; first < front_.size(); first += kAtOnce) {
    std::vector<Index> nodes(lesser(kAtOnce, front_.size() - first));
    std::iota(nodes.begin(), nodes.end(), first);
    offer(std::move(nodes));
  }
}

/// Adds the face if the offer still stands, and lists the nodes that have to make a new one.
void Growth::take_offer(const Queued& offered, std::vector<Index>& outdated) {
  const Proposal& face = offered.face;
  const Index base = face.base;
  if (!front_.is_live(base) || offered.offer_number != offers_[base]) return;
  const auto withdraw = [&](Index node) {
    if (node < std::ssize(offers_)) ++offers_[node];
    outdated.push_back(node);
  };
  const bool apex_as_it_was =
      face.node == kNone ? !front_.has_met(face.vertex) : front_.is_live(face.node);
  if (!apex_as_it_was || cost_if_allowed(face, HUGE_VAL).order != offered.order) {
    withdraw(base);
  } else if (is_asleep(face.vertex)) {
    blocked_.push_back(base);
  } else {
    const Index before = front_[base].previous;
    const Index after = front_[base].next;
    face.node == kNone ? front_.extend(base, face.vertex) : front_.join(base, face.node);
    for (const Index node : {before, base, after, front_.size() - 1}) withdraw(node);
    if (face.node != kNone) withdraw(face.node);
  }
}

/// Offers of nearly equal order are taken in one round, so that threads can share the new ones.
void Growth::drain() {
  constexpr double kNearlyEqual = 1.05;
  constexpr std::size_t kMostOutdated = 4096;
  while (!queue_.empty()) {
    const double highest = kNearlyEqual * queue_.top().order;
    std::vector<Index> outdated;
    while (!queue_.empty() && queue_.top().order <= highest && outdated.size() < kMostOutdated) {
      const Queued offered = queue_.top();
      queue_.pop();
      take_offer(offered, outdated);
    }
    offer(std::move(outdated));
  }
}

void Growth::grow(const GrowthLimits& limits) {
  limits_ = limits;
  if (limits.folds) find_borders();
  for (Index faces = -1; faces != mesh_.face_count() && !front_.is_empty();) {
    faces = mesh_.face_count();
    find_candidates();
    offer_from(0);
    drain();
  }
}

}  // namespace conformesh

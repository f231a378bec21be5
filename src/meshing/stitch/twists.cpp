#include "meshing/stitch/twists.hpp"

#include <algorithm>
#include <unordered_map>

#include "meshing/editing.hpp"
#include "meshing/stitch/rim_edges.hpp"

namespace conformesh {
namespace {

constexpr int kShortestSeam = 6;

/// The faces on the two sides of a seam.
struct Seam {
  std::vector<Index> sides[2];
};

/// For each boundary half-edge, the nearest one that faces it across a gap, if that runs the same
/// way; else kNone. Both are positions in `rim`.
std::vector<Index> twisted_partners(const Evidence& evidence, const Mesh& mesh,
                                    const std::vector<Index>& rim) {
  const RimEdges edges(evidence, mesh, rim);
  std::vector<Index> partners(rim.size(), kNone);
  for (std::size_t i = 0; i < rim.size(); ++i) {
    const double reach = evidence.reaches[mesh.tail(rim[i])];
    for (const Index j : edges.near(i)) {
      if (norm(edges.middles[j] - edges.middles[i]) > reach) break;
      if (dot(edges.outward[i], edges.outward[j]) > -0.3) continue;
      if (dot(edges.along[i], edges.along[j]) > 0.3) partners[i] = j;
      break;
    }
  }
  return partners;
}

/// Follows each loop, and starts a new seam where its partners stop or change loop.
std::vector<Seam> find_seams(const Evidence& evidence, const Front& front) {
  const Mesh& mesh = front.mesh();
  constexpr int kLongestBreak = 4;
  const std::vector<std::vector<Index>> loops = front.gaps(kShortestSeam);
  std::vector<Index> rim;
  for (const std::vector<Index>& loop : loops) rim.insert(rim.end(), loop.begin(), loop.end());
  const std::vector<Index> partners = twisted_partners(evidence, mesh, rim);
  std::unordered_map<Index, Index> partner_of;
  for (std::size_t i = 0; i < rim.size(); ++i) {
    if (partners[i] != kNone) partner_of[rim[i]] = rim[partners[i]];
  }

  std::vector<Seam> seams;
  for (const std::vector<Index>& loop : loops) {
    int since_last = kLongestBreak;
    for (const Index h : loop) {
      const auto partner = partner_of.find(h);
      if (partner == partner_of.end()) {
        ++since_last;
        continue;
      }
      if (std::exchange(since_last, 0) >= kLongestBreak) seams.emplace_back();
      seams.back().sides[0].push_back(h / 3);
      seams.back().sides[1].push_back(partner->second / 3);
    }
  }
  std::erase_if(seams, [](const Seam& seam) { return seam.sides[0].size() < kShortestSeam; });
  std::stable_sort(seams.begin(), seams.end(), [](const Seam& a, const Seam& b) {
    return a.sides[0].size() > b.sides[0].size();
  });
  return seams;
}

/// A minimum cut between the sides of a seam, by augmenting paths across the faces.
class WeakestLink {
 public:
  WeakestLink(const Evidence& evidence, const Mesh& mesh, const Seam& seam)
      : evidence_(evidence), mesh_(mesh), seam_(seam), entry_(mesh.face_count(), kUnseen) {}

  /// The faces on one side of the cut; none if it costs as much as leaving the seam open.
  std::vector<Index> loose_part() {
    const int worth = kFirm * static_cast<int>(seam_.sides[0].size()) / 2;
    for (int flow = 0; flow < worth && work_ > 0; ++flow) {
      evidence_.job.poll();
      if (!augment()) return visited_;
    }
    return {};
  }

 private:
  static constexpr Index kUnseen = -2;
  static constexpr Index kSink = -3;
  static constexpr int kFirm = 3;

  /// An edge holds the more firmly, the more stars name the faces beside it.
  int capacity(Index h) const {
    const auto votes = [&](Index g) {
      return evidence_.votes(mesh_.tail(g), mesh_.head(g), mesh_.apex(g));
    };
    return lesser(votes(h), votes(mesh_.twins[h])) == 3 ? kFirm : 1;
  }

  bool has_room(Index h) const {
    const auto used = flow_.find(h);
    return used == flow_.end() || used->second < capacity(h);
  }

  bool augment() {
    for (const Index face : visited_) entry_[face] = kUnseen;
    visited_.clear();
    for (const Index face : seam_.sides[1]) entry_[face] = kSink;
    for (const Index face : seam_.sides[0]) {
      if (entry_[face] != kUnseen) continue;
      entry_[face] = kNone;
      visited_.push_back(face);
    }
    for (std::size_t i = 0; i < visited_.size(); ++i, --work_) {
      for (Index h = 3 * visited_[i]; h < 3 * visited_[i] + 3; ++h) {
        if (mesh_.twins[h] == kNone) continue;
        const Index beyond = mesh_.twins[h] / 3;
        if (entry_[beyond] >= kNone || !has_room(h)) continue;
        if (entry_[beyond] == kSink) {
          push_back_from(h);
          return true;
        }
        entry_[beyond] = h;
        visited_.push_back(beyond);
      }
    }
    return false;
  }

  void push_back_from(Index last) {
    for (Index h = last; h != kNone; h = entry_[h / 3]) {
      ++flow_[h];
      --flow_[mesh_.twins[h]];
    }
  }

  const Evidence& evidence_;
  const Mesh& mesh_;
  const Seam& seam_;
  std::vector<Index> entry_;  ///< The half-edge across which the search came to each face.
  std::vector<Index> visited_;
  std::unordered_map<Index, int> flow_;
  std::int64_t work_ = 2'000'000 + 5 * std::int64_t{mesh_.face_count()};
};

}  // namespace

std::vector<Index> find_twisted_part(const Evidence& evidence, const Front& front) {
  constexpr std::size_t kMostSeams = 12;
  const std::vector<Seam> seams = find_seams(evidence, front);
  for (std::size_t k = 0; k < lesser(seams.size(), kMostSeams); ++k) {
    std::vector<Index> part = WeakestLink(evidence, front.mesh(), seams[k]).loose_part();
    if (std::ssize(part) >= 3 * std::ssize(seams[k].sides[0])) return part;
  }
  return {};
}

void turn_over(Mesh& mesh, const std::vector<Index>& part) {
  std::vector<bool> in_part(mesh.face_count());
  for (const Index face : part) in_part[face] = true;
  std::vector<bool> in_rest(mesh.vertex_count());
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (!in_part[h / 3]) in_rest[mesh.tail(h)] = true;
  }
  std::vector<Index> half_edges, touching;
  for (const Index face : part) {
    half_edges.push_back(3 * face);
    for (Index h = 3 * face; h < 3 * face + 3; ++h) {
      if (in_rest[mesh.tail(h)]) touching.push_back(face);
      if (mesh.twins[h] == kNone || in_part[mesh.twins[h] / 3]) continue;
      mesh.twins[std::exchange(mesh.twins[h], kNone)] = kNone;
    }
  }
  reverse_faces_from(mesh, half_edges);
  remove_faces(mesh, touching);
}

}  // namespace conformesh

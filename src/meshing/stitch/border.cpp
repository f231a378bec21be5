#include "meshing/stitch/border.hpp"

#include <algorithm>
#include <queue>
#include <unordered_map>

#include "meshing/disjoint_sets.hpp"
#include "meshing/editing.hpp"

namespace conformesh {
namespace {

/// Peels faces off the boundary, longest edge first, without ever pinching a vertex.
class Peeler {
 public:
  Peeler(const Evidence& evidence, const Mesh& mesh)
      : evidence_(evidence),
        mesh_(mesh),
        on_boundary_(mesh.vertex_count()),
        gone_(mesh.face_count()) {
    for (const Index h : boundary_half_edges(mesh)) expose(h);
  }

  std::vector<Index> run() && {
    while (!longest_.empty()) {
      const auto [length, h] = longest_.top();
      longest_.pop();
      if (gone_[h / 3]) continue;
      evidence_.job.poll();
      const double usual = usual_length(h);
      const bool short_enough = length <= usual || (length <= 1.6 * usual && is_sliver(h));
      if (short_enough && !is_fin_or_flap(h) && !is_needle(h)) continue;
      if (on_boundary_[mesh_.apex(h)]) {
        break_through(h, usual);
      } else {
        peel({h / 3});
      }
    }
    return std::move(peeled_);
  }

 private:
  /// The half-edge across, unless its face is gone.
  Index across(Index h) const {
    return mesh_.twins[h] == kNone || gone_[mesh_.twins[h] / 3] ? kNone : mesh_.twins[h];
  }

  void expose(Index h) {
    on_boundary_[mesh_.tail(h)] = true;
    longest_.emplace(edge_length(mesh_, h), h);
  }

  void peel(const std::vector<Index>& faces) {
    for (const Index face : faces) gone_[face] = true;
    for (const Index face : faces) {
      peeled_.push_back(face);
      for (Index h = 3 * face; h < 3 * face + 3; ++h) {
        if (across(h) != kNone) expose(across(h));
      }
    }
  }

  double cosine_at_apex(Index h) const {
    const Vec3 apex = mesh_.points[mesh_.apex(h)];
    return dot(normalized(mesh_.points[mesh_.tail(h)] - apex),
               normalized(mesh_.points[mesh_.head(h)] - apex));
  }

  /// A flat face along the border covers area that the scan did sample.
  bool is_sliver(Index h) const { return cosine_at_apex(h) < -0.65; }
  /// A still flatter one covers next to nothing, and no map keeps its angles.
  bool is_needle(Index h) const {
    return !on_boundary_[mesh_.apex(h)] && cosine_at_apex(h) < -0.985;
  }

  /// A fin stands across the surface, as it does on three points of a curved border. A flap is a
  /// face that the stars do not agree on and that bends away from those it hangs on.
  bool is_fin_or_flap(Index h) const {
    if (on_boundary_[mesh_.apex(h)]) return false;
    const Vec3 normal = normalized(face_normal(mesh_, h));
    double level = 0;
    for (const Index v : {mesh_.tail(h), mesh_.head(h), mesh_.apex(h)}) {
      level += std::abs(dot(normal, evidence_.normals[v])) / 3;
    }
    const Vec3 beside =
        face_normal(mesh_, across(next_edge(h))) + face_normal(mesh_, across(previous_edge(h)));
    const bool agreed = evidence_.votes(mesh_.tail(h), mesh_.head(h), mesh_.apex(h)) >= 2;
    return level < (is_sliver(h) ? 0.9 : 0.6) || (!agreed && dot(normalized(beside), normal) < 0.7);
  }

  /// The apex is on the boundary too, so the face can go only with all that lies between it and the
  /// boundary on one side of the apex. Those faces have to span the gap as well.
  void break_through(Index h, double usual) {
    for (const bool clockwise : {false, true}) {
      std::vector<Index> faces{h / 3};
      bool spans_gap = true;
      for (Index spoke = clockwise ? previous_edge(h) : next_edge(h); spans_gap;) {
        const Index g = across(spoke);
        if (g == kNone) return peel(faces);
        spans_gap = edge_length(mesh_, spoke) > usual;
        faces.push_back(g / 3);
        spoke = clockwise ? next_edge(g) : previous_edge(g);
      }
    }
  }

  /// The length that edges near a boundary half-edge hardly ever exceed, from the longest sides of
  /// the nearest inner faces. It is tight on a grid and loose on random points.
  double usual_length(Index boundary_edge) const {
    constexpr int kFaces = 24;
    constexpr std::size_t kSearched = 100;
    std::vector<Index> faces{boundary_edge / 3};
    std::vector<double> lengths;
    for (std::size_t i = 0; i < faces.size() && lengths.size() < kFaces && i < kSearched; ++i) {
      double longest = 0;
      bool inner = true;
      for (Index h = 3 * faces[i]; h < 3 * faces[i] + 3; ++h) {
        longest = greater(longest, edge_length(mesh_, h));
        inner &= !on_boundary_[mesh_.tail(h)];
        if (across(h) != kNone &&
            std::find(faces.begin(), faces.end(), across(h) / 3) == faces.end()) {
          faces.push_back(across(h) / 3);
        }
      }
      if (inner) lengths.push_back(longest);
    }
    const Index h = boundary_edge;
    const double loosest =
        1.2 * lesser(evidence_.reaches[mesh_.tail(h)], evidence_.reaches[mesh_.head(h)]);
    if (lengths.size() < kFaces / 4) return loosest;
    // The lower half alone, since the upper may hold faces that span the same gap.
    std::sort(lengths.begin(), lengths.end());
    const double median = lengths[lengths.size() / 2];
    return lesser(loosest, 1.45 * median + 4 * (median - lengths[lengths.size() / 8]));
  }

  const Evidence& evidence_;
  const Mesh& mesh_;
  std::vector<bool> on_boundary_;
  std::vector<bool> gone_;
  std::priority_queue<std::pair<double, Index>> longest_;
  std::vector<Index> peeled_;
};

/// Whether three stars name a face, or both faces that it replaced by a flip, as on a grid.
bool is_agreed_up_to_flip(const Evidence& evidence, const Mesh& mesh, Index first) {
  if (evidence.votes(mesh.tail(first), mesh.head(first), mesh.apex(first)) == 3) return true;
  for (const Index h : {first, next_edge(first), previous_edge(first)}) {
    if (mesh.twins[h] == kNone) continue;
    const Index far = mesh.apex(mesh.twins[h]);
    if (evidence.votes(mesh.apex(h), mesh.tail(h), far) == 3 &&
        evidence.votes(mesh.apex(h), far, mesh.head(h)) == 3) {
      return true;
    }
  }
  return false;
}

}  // namespace

std::vector<Index> faces_beyond_border(const Evidence& evidence, const Mesh& mesh) {
  return Peeler(evidence, mesh).run();
}

std::vector<Index> faces_between_borders(const Evidence& evidence, const Mesh& mesh) {
  constexpr std::size_t kLongLoop = 48;
  std::vector<std::vector<Index>> loops = boundary_loops(mesh);
  std::erase_if(loops, [](const std::vector<Index>& loop) { return loop.size() < kLongLoop; });
  if (loops.size() < 2) return {};

  // Searches from all loops at once; where two searches meet, their paths are the bridge.
  struct Arrival {
    Index loop, from;
  };
  std::unordered_map<Index, Arrival> reached;
  std::vector<Index> queue, bridges;
  DisjointSets merged(static_cast<Index>(loops.size()));
  const auto enter = [&](Index h, Arrival arrival) {
    if (h == kNone || is_agreed_up_to_flip(evidence, mesh, h)) return;
    const auto [earlier, is_new] = reached.try_emplace(h / 3, arrival);
    if (is_new) queue.push_back(h / 3);
    if (!merged.unite(earlier->second.loop, arrival.loop)) return;
    for (Index face : {h / 3, arrival.from}) {
      for (; face != kNone; face = reached[face].from) bridges.push_back(face);
    }
  };
  for (Index loop = 0; loop < std::ssize(loops); ++loop) {
    for (const Index h : loops[loop]) enter(h, {loop, kNone});
  }
  for (std::size_t i = 0; i < queue.size(); ++i) {
    const Index face = queue[i];
    for (int k = 0; k < 3; ++k) enter(mesh.twins[3 * face + k], {reached[face].loop, face});
  }
  return bridges;
}

}  // namespace conformesh

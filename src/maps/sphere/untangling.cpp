// A vertex at a convex combination of its neighbours cannot be folded over them, so the vertices of
// folds are relaxed toward their mean value position (Floater 2003). Where that does not suffice,
// the relaxed region grows ring by ring, with ever more even weights.
#include "maps/sphere/untangling.hpp"

#include <algorithm>

#include "meshing/predicates.hpp"

namespace conformesh {
namespace {

class Untangler {
 public:
  Untangler(const Mesh& mesh, std::vector<Vec3>& image, const std::vector<bool>& crowded)
      : mesh_(mesh), image_(image), crowded_(crowded), in_region_(image.size()) {}

  /// Keeps those of the faces that are folded and not crowded, once each.
  std::vector<Index> folds_among(std::vector<Index> faces) const {
    std::erase_if(faces, [&](Index f) {
      const Index a = mesh_.tail(3 * f);
      const Index b = mesh_.head(3 * f);
      const Index c = mesh_.apex(3 * f);
      return crowded_[a] || crowded_[b] || crowded_[c] ||
             orient_on_sphere(image_[a], image_[b], image_[c]) > 0;
    });
    std::sort(faces.begin(), faces.end());
    faces.erase(std::unique(faces.begin(), faces.end()), faces.end());
    return faces;
  }

  /// Relaxes the vertices within some rings of the folds, and returns the folds that remain.
  std::vector<Index> relax_around(const std::vector<Index>& folds, int rings, double evenness) {
    const std::vector<Index> region = region_around(folds, rings);
    for (const Index h : region) undo_.emplace_back(mesh_.tail(h), image_[mesh_.tail(h)]);
    for (int sweep = 0; sweep < 2 + 2 * rings; ++sweep) {
      for (const Index h : region) relax(h, evenness);
    }
    std::vector<Index> touched;
    for (const Index h : region) {
      for_each_outgoing(h, [&](Index g) { touched.push_back(g / 3); });
    }
    return folds_among(std::move(touched));
  }

  void keep_moves() { undo_.clear(); }
  void undo_moves() {
    for (; !undo_.empty(); undo_.pop_back()) image_[undo_.back().first] = undo_.back().second;
  }

 private:
  template <class Visit>
  void for_each_outgoing(Index h, const Visit& visit) const {
    Index g = h;
    do {
      visit(g);
      g = mesh_.turn(g);
    } while (g != h);
  }

  /// One half-edge out of each vertex.
  std::vector<Index> region_around(const std::vector<Index>& folds, int rings) {
    std::vector<Index> region;
    const auto add = [&](Index h) {
      if (in_region_[mesh_.tail(h)] || crowded_[mesh_.tail(h)]) return;
      in_region_[mesh_.tail(h)] = true;
      region.push_back(h);
    };
    for (const Index f : folds) {
      for (Index h = 3 * f; h < 3 * f + 3; ++h) add(h);
    }
    std::size_t done = 0;
    for (int ring = 0; ring < rings; ++ring) {
      for (const std::size_t end = region.size(); done < end; ++done) {
        for_each_outgoing(region[done], [&](Index g) { add(next_edge(g)); });
      }
    }
    for (const Index h : region) in_region_[mesh_.tail(h)] = false;
    return region;
  }

  /// Weights are tan(angle / 2) / length in space, blended with equal ones.
  void relax(Index h, double evenness) {
    const Index vertex = mesh_.tail(h);
    Vec3 pulls[2] = {};
    double weights[2] = {};
    for_each_outgoing(h, [&](Index g) {
      const Vec3 u = mesh_.points[mesh_.head(g)] - mesh_.points[vertex];
      const Vec3 v = mesh_.points[mesh_.apex(g)] - mesh_.points[vertex];
      const double tangent = std::tan(0.5 * std::clamp(angle_between(u, v), 0.01, kPi - 0.01));
      const Vec3 to_head = image_[mesh_.head(g)] - image_[vertex];
      const Vec3 to_apex = image_[mesh_.apex(g)] - image_[vertex];
      pulls[0] += tangent * (norm(v) * to_head + norm(u) * to_apex) / (norm(u) * norm(v));
      weights[0] += tangent * (norm(u) + norm(v)) / (norm(u) * norm(v));
      pulls[1] += to_head;
      weights[1] += 1;
    });
    const Vec3 even_step = pulls[1] / weights[1];
    const Vec3 step = std::isfinite(weights[0]) ? pulls[0] / weights[0] : even_step;
    const Vec3 moved = image_[vertex] + (1 - evenness) * step + evenness * even_step;
    if (norm2(moved) > 0) image_[vertex] = normalized(moved);
  }

  const Mesh& mesh_;
  std::vector<Vec3>& image_;
  const std::vector<bool>& crowded_;
  std::vector<bool> in_region_;
  std::vector<std::pair<Index, Vec3>> undo_;
};

}  // namespace

Index untangle(Job& job, const Mesh& mesh, std::vector<Vec3>& image,
               const std::vector<bool>& crowded, const std::vector<Index>& faces) {
  constexpr int kRounds = 24;
  Untangler untangler(mesh, image, crowded);
  std::vector<Index> folds = untangler.folds_among(faces);
  std::size_t fewest = folds.size();
  for (int round = 0; round < kRounds && !folds.empty(); ++round) {
    job.poll();
    folds = untangler.relax_around(folds, round / 3, round / (2.0 * kRounds));
    if (folds.size() < fewest) untangler.keep_moves();
    fewest = std::min(fewest, folds.size());
  }
  untangler.undo_moves();
  return static_cast<Index>(fewest);
}

}  // namespace conformesh

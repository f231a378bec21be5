#include "maps/handles/cuts.hpp"

#include <algorithm>
#include <queue>

#include "meshing/editing.hpp"

namespace conformesh {
namespace {

Index half_edge_from(const Mesh& mesh, Index vertex) {
  return static_cast<Index>(std::ranges::find(mesh.corners, vertex) - mesh.corners.begin());
}

}  // namespace

SpanningTree breadth_first_tree(const Mesh& mesh) {
  SpanningTree tree{mesh.tail(0), {}};
  std::vector<bool> reached(mesh.points.size());
  reached[tree.root] = true;
  const auto reach = [&](Index h) {
    if (reached[mesh.head(h)]) return;
    reached[mesh.head(h)] = true;
    tree.edges.push_back(h);
  };
  for_each_in_fan(mesh, 0, reach);
  for (std::size_t i = 0; i < tree.edges.size(); ++i) {
    for_each_in_fan(mesh, mesh.twins[tree.edges[i]], reach);
  }
  return tree;
}

SpanningTree nearest_lift_tree(Job& job, const Mesh& mesh, const Atlas& atlas, Index root) {
  using Offer = std::pair<double, Index>;  // |b|^2 of the head's frame, and the half-edge
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
  std::vector<Motion> frames(mesh.points.size());
  std::vector<Index> offered_by(mesh.points.size(), kNone);
  std::vector<bool> placed(mesh.points.size());

  const auto offer = [&](Index h) {
    const Index v = mesh.head(h);
    if (placed[v]) return;
    const Motion frame = atlas.geometry.compose(frames[mesh.tail(h)], atlas.steps[h]);
    // The same lift by another path differs by rounding only.
    if (offered_by[v] != kNone && !(norm2(frame.b) < 0.999 * norm2(frames[v].b))) return;
    frames[v] = frame;
    offered_by[v] = h;
    offers.emplace(norm2(frame.b), h);
  };

  SpanningTree tree{root, {}};
  placed[root] = true;
  for_each_in_fan(mesh, half_edge_from(mesh, root), offer);
  while (!offers.empty()) {
    const Index h = offers.top().second;
    offers.pop();
    if (offered_by[mesh.head(h)] != h) continue;
    placed[mesh.head(h)] = true;
    tree.edges.push_back(h);
    if (tree.edges.size() % 4096 == 0) job.poll();
    for_each_in_fan(mesh, mesh.twins[h], offer);
  }
  return tree;
}

// The middle of the path between two vertices that are far apart.
Index central_vertex(Job& job, const Mesh& mesh, const Atlas& atlas) {
  const Index one_end = mesh.head(nearest_lift_tree(job, mesh, atlas, 0).edges.back());
  const SpanningTree tree = nearest_lift_tree(job, mesh, atlas, one_end);
  const std::vector<Motion> frames = frames_along(mesh, atlas, tree);
  Index vertex = mesh.head(tree.edges.back());
  const double halfway = atlas.geometry.displacement(frames[vertex]) / 2;
  for (auto h = tree.edges.rbegin(); h != tree.edges.rend(); ++h) {
    if (mesh.head(*h) != vertex) continue;
    if (atlas.geometry.displacement(frames[vertex]) <= halfway) break;
    vertex = mesh.tail(*h);
  }
  return vertex;
}

std::vector<Motion> frames_along(const Mesh& mesh, const Atlas& atlas, const SpanningTree& tree) {
  std::vector<Motion> frames(mesh.points.size());
  for (const Index h : tree.edges) {
    frames[mesh.head(h)] = atlas.geometry.compose(frames[mesh.tail(h)], atlas.steps[h]);
  }
  return frames;
}

Cuts::Cuts(const Mesh& mesh, SpanningTree tree)
    : mesh_(mesh), tree_(std::move(tree)), in_tree_(mesh.corners.size()) {
  for (const Index h : tree_.edges) in_tree_[h] = in_tree_[mesh.twins[h]] = true;

  std::vector<bool> entered(mesh.face_count());
  const auto cross = [&](Index h) {
    const Index g = mesh.twins[h];
    if (in_tree_[h]) return;
    if (!entered[g / 3]) {
      entered[g / 3] = true;
      cotree_.push_back(g);
    } else if (h < g) {
      loops_.push_back(h);
    }
  };
  const Index start = half_edge_from(mesh, tree_.root);
  entered[start / 3] = true;
  for (const Index h : {start, next_edge(start), previous_edge(start)}) cross(h);
  for (std::size_t i = 0; i < cotree_.size(); ++i) {
    cross(next_edge(cotree_[i]));
    cross(previous_edge(cotree_[i]));
  }
}

// Walks once around the tree, as if it were contracted to the root.
std::vector<int> Cuts::dart_order() const {
  std::vector<int> dart_of(mesh_.corners.size(), -1);
  for (int k = 0; k < std::ssize(loops_); ++k) {
    dart_of[loops_[k]] = 2 * k;
    dart_of[mesh_.twins[loops_[k]]] = 2 * k + 1;
  }
  std::vector<int> order;
  Index h = 0;
  do {
    if (dart_of[h] >= 0) order.push_back(dart_of[h]);
    h = mesh_.turn(in_tree_[h] ? mesh_.twins[h] : h);
  } while (h != 0);
  return order;
}

std::vector<Motion> Cuts::loop_motions(const Atlas& atlas) const {
  const std::vector<Motion> frames = frames_along(mesh_, atlas, tree_);
  std::vector<Motion> motions;
  motions.reserve(loops_.size());
  for (const Index h : loops_) {
    const Motion across = atlas.geometry.compose(frames[mesh_.tail(h)], atlas.steps[h]);
    motions.push_back(atlas.geometry.compose(across, inverse(frames[mesh_.head(h)])));
  }
  return motions;
}

// From the cotree's leaves inward, each face has one unknown step left.
Atlas Cuts::atlas_with(Geometry geometry, const std::vector<Motion>& loop_motions) const {
  Atlas atlas{geometry, std::vector<Motion>(mesh_.corners.size())};
  const auto set = [&](Index h, Motion step) {
    atlas.steps[h] = step;
    atlas.steps[mesh_.twins[h]] = inverse(step);
  };
  for (std::size_t k = 0; k < loops_.size(); ++k) set(loops_[k], loop_motions[k]);
  for (auto h = cotree_.rbegin(); h != cotree_.rend(); ++h) {
    set(mesh_.twins[*h],
        geometry.compose(atlas.steps[next_edge(*h)], atlas.steps[previous_edge(*h)]));
  }
  return atlas;
}

}  // namespace conformesh

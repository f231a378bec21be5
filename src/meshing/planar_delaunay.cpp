#include <deque>

#include "meshing/delaunay.hpp"
#include "meshing/flips.hpp"
#include "meshing/insertion.hpp"
#include "meshing/predicates.hpp"

namespace conformesh {
namespace {

/// The vertex after the last point is at infinity. The circle through it and an edge of the hull is
/// the open half-plane outside that edge.
struct PlaneGeometry {
  const std::vector<Vec2>& points;

  Index infinity() const { return static_cast<Index>(points.size()); }
  bool is_infinite(Index v) const { return v == infinity(); }
  int side(Index a, Index b, Index p) const { return orient2d(points[a], points[b], points[p]); }

  bool should_flip(Index a, Index b, Index p, Index d) const {
    if (is_infinite(d) || is_infinite(p)) return false;
    if (is_infinite(a)) return side(d, b, p) > 0;
    if (is_infinite(b)) return side(a, d, p) > 0;
    return incircle(points[a], points[b], points[p], points[d]) > 0;
  }
};

/// The Delaunay faces with those at infinity. None if the points are on one line.
Mesh closed_planar_delaunay(Job& job, const PlaneGeometry& plane) {
  const std::vector<Index> order = insertion_order(plane.points);
  const Index a = order.empty() ? kNone : order[0];
  Index b = kNone;
  Index c = kNone;
  for (const Index v : order) {
    if (b == kNone && plane.points[v] != plane.points[a]) b = v;
    if (b != kNone && c == kNone && plane.side(a, b, v) != 0) c = v;
  }
  if (c == kNone) return {};
  if (plane.side(a, b, c) < 0) std::swap(b, c);

  Insertion insertion(plane, a, b, c, plane.infinity(), plane.infinity());
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i % 4096 == 0) job.poll();
    const auto place = insertion.locate(order[i]);
    if (place.zeros < 2) insertion.insert(order[i], place);
  }
  return std::move(insertion.mesh());
}

Triangulation kept_triangulation(const Mesh& mesh, const std::vector<bool>& keep) {
  std::vector<Index> renumbered(keep.size());
  Index count = 0;
  for (Index f = 0; f < mesh.face_count(); ++f) renumbered[f] = keep[f] ? count++ : kNone;
  Triangulation result;
  result.corners.reserve(3 * std::size_t(count));
  result.twins.reserve(3 * std::size_t(count));
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (!keep[h / 3]) continue;
    const Index g = mesh.twins[h];
    result.corners.push_back(mesh.corners[h]);
    result.twins.push_back(keep[g / 3] ? 3 * renumbered[g / 3] + g % 3 : kNone);
  }
  return result;
}

/// Forces the edges of loops into a triangulation by flipping the edges that cross them (Sloan
/// 1993), and cuts out the region that they bound.
class LoopConstraints {
 public:
  LoopConstraints(const PlaneGeometry& plane, Mesh& mesh)
      : plane_(plane),
        mesh_(mesh),
        outgoing_(plane.infinity() + 1, kNone),
        successor_(plane.infinity() + 1, kNone) {
    for (Index h = 0; h < mesh.half_edge_count(); ++h) outgoing_[mesh.tail(h)] = h;
  }

  /// False if the edge cannot be had.
  bool add(Index a, Index b) {
    if (a == b || outgoing_[a] == kNone || outgoing_[b] == kNone) return false;
    if (successor_[a] != kNone) return false;
    std::deque<Edge> crossing;
    if (find_edge(a, b) == kNone && !list_crossing(a, b, crossing)) return false;
    for (; !crossing.empty(); crossing.pop_front()) {
      const auto [u, v] = crossing.front();
      const Index h = find_edge(u, v);
      const Index c = mesh_.apex(h);
      const Index d = mesh_.apex(mesh_.twins[h]);
      if (plane_.side(d, v, c) <= 0 || plane_.side(c, u, d) <= 0) {
        crossing.emplace_back(u, v);
        continue;
      }
      flip_and_remember(h);
      if (plane_.side(a, b, c) * plane_.side(a, b, d) < 0) crossing.emplace_back(c, d);
    }
    successor_[a] = b;
    return true;
  }

  /// Call once, after the last add().
  Triangulation region(Job& job) {
    flip_edges(job, mesh_, std::move(disturbed_), [&](Index h) {
      return !is_fixed(h) && plane_.should_flip(mesh_.tail(h), mesh_.head(h), mesh_.apex(h),
                                                mesh_.apex(mesh_.twins[h]));
    });
    std::vector<Index> front;
    for (Index h = 0; h < mesh_.half_edge_count(); ++h) {
      if (successor_[mesh_.tail(h)] == mesh_.head(h)) front.push_back(h / 3);
    }
    std::vector<bool> inside(mesh_.face_count());
    while (!front.empty()) {
      const Index f = front.back();
      front.pop_back();
      if (inside[f]) continue;
      inside[f] = true;
      for (Index h = 3 * f; h < 3 * f + 3; ++h) {
        const bool is_outside =
            plane_.is_infinite(mesh_.tail(h)) || successor_[mesh_.head(h)] == mesh_.tail(h);
        if (is_outside) return {};
        if (!is_fixed(h)) front.push_back(mesh_.twins[h] / 3);
      }
    }
    return kept_triangulation(mesh_, inside);
  }

 private:
  using Edge = std::pair<Index, Index>;

  bool is_fixed(Index h) const {
    return successor_[mesh_.tail(h)] == mesh_.head(h) || successor_[mesh_.head(h)] == mesh_.tail(h);
  }

  /// The first half-edge out of `a` that passes the test, or kNone.
  Index find_outgoing(Index a, FunctionRef<bool(Index)> test) const {
    Index h = outgoing_[a];
    do {
      if (test(h)) return h;
      h = mesh_.turn(h);
    } while (h != outgoing_[a]);
    return kNone;
  }

  Index find_edge(Index a, Index b) const {
    return find_outgoing(a, [&](Index h) { return mesh_.head(h) == b; });
  }

  /// Lists the edges that the segment crosses. False if it meets a vertex or an earlier constraint.
  bool list_crossing(Index a, Index b, std::deque<Edge>& crossing) const {
    const Index wedge = find_outgoing(a, [&](Index h) {
      return !plane_.is_infinite(mesh_.head(h)) && !plane_.is_infinite(mesh_.apex(h)) &&
             plane_.side(a, b, mesh_.head(h)) < 0 && plane_.side(a, b, mesh_.apex(h)) > 0;
    });
    if (wedge == kNone) return false;
    for (Index h = next_edge(wedge); !is_fixed(h);) {
      crossing.emplace_back(mesh_.tail(h), mesh_.head(h));
      const Index g = mesh_.twins[h];
      if (mesh_.apex(g) == b) return true;
      const int side = plane_.side(a, b, mesh_.apex(g));
      if (side == 0) return false;
      h = side > 0 ? next_edge(g) : previous_edge(g);
    }
    return false;
  }

  void flip_and_remember(Index h) {
    const Index g = mesh_.twins[h];
    mesh_.flip(h);
    for (const Index e : {h, next_edge(h), previous_edge(h), g, next_edge(g), previous_edge(g)}) {
      outgoing_[mesh_.tail(e)] = e;
      disturbed_.push_back(e);
    }
  }

  const PlaneGeometry& plane_;
  Mesh& mesh_;
  std::vector<Index> outgoing_;
  std::vector<Index> successor_;  ///< Along the loops.
  std::vector<Index> disturbed_;
};

}  // namespace

Triangulation planar_delaunay(Job& job, const std::vector<Vec2>& points) {
  const PlaneGeometry plane{points};
  const Mesh mesh = closed_planar_delaunay(job, plane);
  std::vector<bool> finite(mesh.face_count(), true);
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (plane.is_infinite(mesh.tail(h))) finite[h / 3] = false;
  }
  return kept_triangulation(mesh, finite);
}

Triangulation planar_delaunay(Job& job, const std::vector<Vec2>& points,
                              const std::vector<std::vector<Index>>& loops) {
  const PlaneGeometry plane{points};
  Mesh mesh = closed_planar_delaunay(job, plane);
  LoopConstraints constraints(plane, mesh);
  for (const std::vector<Index>& loop : loops) {
    for (std::size_t k = 0; k < loop.size(); ++k) {
      if (!constraints.add(loop[k], loop[(k + 1) % loop.size()])) return {};
    }
  }
  return constraints.region(job);
}

}  // namespace conformesh

// Finds the face of a map that holds a point, by walking towards it, and interpolates there.
#pragma once

#include "kernels/cloud/tree.hpp"
#include "kernels/core/half_edge.hpp"

namespace conformesh {

/// Where the map lies: in the plane z = 0, or on the unit sphere.
enum class Ambient { plane, sphere };

struct Location {
  double weights[3];  ///< Of the face's corners: not negative, and summing to 1.
  Index face;
  /// 0 if the point is outside the mesh, and this is the nearest place that the search met.
  std::int32_t inside;
};

/// One search in a mesh whose `points` are the map.
class FaceWalk {
 public:
  CONFORMESH_HD FaceWalk(const MeshSpans& mesh, Vec3 query, Ambient ambient)
      : mesh_(mesh), query_(query), up_(ambient == Ambient::sphere ? query : Vec3{0, 0, 1}) {}

  CONFORMESH_HD const Location& location() const { return best_; }

  /// Crosses edges that have the query behind them. Trying them in a scrambled order ends the
  /// cycles that a mesh which is not Delaunay allows. Returns whether it arrived.
  CONFORMESH_HD bool walk_from(Index face) {
    for (std::uint32_t step = 0; step < kMaxSteps; ++step) {
      const double side[3] = {side_of(3 * face), side_of(3 * face + 1), side_of(3 * face + 2)};
      const double total = side[0] + side[1] + side[2];
      if (side[0] >= 0 && side[1] >= 0 && side[2] >= 0 && total > 0) {
        best_ = {{side[1] / total, side[2] / total, side[0] / total}, face, 1};
        return true;
      }
      Index exit = kNone;
      for (std::uint32_t turn = 0; turn < 3; ++turn) {
        const auto k = static_cast<Index>((scramble(step) % 3 + turn) % 3);
        if (side[k] < 0 && mesh_.twins[3 * face + k] != kNone) exit = mesh_.twins[3 * face + k];
      }
      if (exit == kNone) break;
      face = exit / 3;
    }
    for (Index h = 3 * face; h < 3 * face + 3; ++h) offer_edge(h);
    return false;
  }

  /// Keeps the nearest place on a half-edge, if it is the nearest so far.
  CONFORMESH_HD void offer_edge(Index h) {
    const Vec3 from = mesh_.points[mesh_.tail(h)];
    const Vec3 along = mesh_.points[mesh_.head(h)] - from;
    const double share = norm2(along) > 0 ? dot(query_ - from, along) / norm2(along) : 0;
    const double t = lesser(greater(share, 0.0), 1.0);
    const double distance2 = norm2(from + t * along - query_);
    if (distance2 >= best_distance2_) return;
    best_distance2_ = distance2;
    best_ = {{0, 0, 0}, h / 3, distance2 <= square(kOnEdge) * norm2(along)};
    best_.weights[h % 3] = 1 - t;
    best_.weights[next_edge(h) % 3] = t;
  }

 private:
  static constexpr std::uint32_t kMaxSteps = 4096;
  static constexpr double kOnEdge = 1e-9;  ///< In edge lengths.

  /// Positive if the query is left of h. Twins get exactly opposite values, so no point is lost
  /// between two faces.
  CONFORMESH_HD double side_of(Index h) const {
    const Index low = lesser(mesh_.tail(h), mesh_.head(h));
    const Index high = greater(mesh_.tail(h), mesh_.head(h));
    const double side = dot(area_normal(query_, mesh_.points[low], mesh_.points[high]), up_);
    return low == mesh_.tail(h) ? side : -side;
  }

  const MeshSpans& mesh_;
  Vec3 query_;
  Vec3 up_;
  Location best_{{1, 0, 0}, 0, 0};
  double best_distance2_ = HUGE_VAL;
};

/// The value at a location of a function that is linear on each face.
template <class T>
CONFORMESH_HD T interpolate_at(const Location& at, Span<const Index> corners,
                               Span<const T> values) {
  const std::int64_t first = std::int64_t{3} * at.face;
  return at.weights[0] * values[corners[first]] + at.weights[1] * values[corners[first + 1]] +
         at.weights[2] * values[corners[first + 2]];
}

namespace kernels {

/// Walks from the nearest vertex. A hole or a bay of the boundary can block that walk, so one that
/// fails starts again from the next nearest vertices.
struct LocateInMap {
  static constexpr int kRestarts = 8;
  MeshSpans map;
  TreeSpans tree;
  Span<const Index> first_half_edges;
  Ambient ambient;
  Span<const Vec3> queries;
  Span<Location> locations;

  CONFORMESH_HD void operator()(Index i) const {
    FaceWalk walk(map, queries[i], ambient);
    if (!search(walk, queries[i], 1)) search(walk, queries[i], kRestarts);
    locations[i] = walk.location();
  }

  CONFORMESH_HD bool search(FaceWalk& walk, Vec3 query, int starts) const {
    Neighbour nearest[kRestarts];
    const int count = tree.k_nearest(query, tree.leaf_near(query), kNone, starts, nearest);
    for (int k = 0; k < count; ++k) {
      const Index h = first_half_edges[nearest[k].point];
      if (h == kNone) continue;
      if (walk.walk_from(h / 3)) return true;
      walk.offer_edge(h);
    }
    return false;
  }
};
CONFORMESH_KERNEL(LocateInMap);

struct InterpolatePoints {
  Span<const Location> locations;
  Span<const Index> corners;
  Span<const Vec3> values;
  Span<Vec3> out;

  CONFORMESH_HD void operator()(Index i) const {
    out[i] = interpolate_at(locations[i], corners, values);
  }
};
CONFORMESH_KERNEL(InterpolatePoints);

}  // namespace kernels
}  // namespace conformesh

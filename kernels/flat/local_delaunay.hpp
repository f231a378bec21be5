// The paper's neighbourhoods (Choi, Liu and Lui 2022, section 4.2): a point's 24 nearest neighbours
// in their principal plane, and the faces around it in their Delaunay triangulation.
#pragma once

#include "kernels/cloud/plane_fit.hpp"
#include "kernels/operators/mls_fit.hpp"

namespace conformesh {

/// A face's share of the cotangent weights: weight[k] belongs to the side opposite corner[k].
struct WeightedFace {
  Index corner[3];
  double weight[3];
};

/// A third of the cotangent weights, since the rings of all three corners usually have the face.
CONFORMESH_HD inline WeightedFace weighted_face(Span<const Vec3> points, Index a, Index b,
                                                Index c) {
  const Vec3 ab = points[b] - points[a];
  const Vec3 bc = points[c] - points[b];
  const Vec3 ca = points[a] - points[c];
  const double twice_area = greater(norm(cross(ab, bc)), 1e-8 * (norm2(ab) + norm2(bc)));
  const double scale = -1 / (6 * twice_area);
  return {{a, b, c}, {scale * dot(ca, ab), scale * dot(ab, bc), scale * dot(bc, ca)}};
}

/// The ring of one point, found by wrapping the lower hull of its lifted neighbours around it.
class LocalDelaunay {
 public:
  CONFORMESH_HD LocalDelaunay(Span<const Vec3> points, Index centre, Span<const Index> neighbours)
      : neighbours_(neighbours) {
    Moments moments;
    moments.add(1, {0, 0, 0});
    for (; size_ < kMlsNeighbours && neighbours[size_] != kNone; ++size_) {
      moments.add(1, points[neighbours[size_]] - points[centre]);
    }
    const Frame frame = frame_around(moments.scatter().shortest_axis());
    const double spacing2 = norm2(points[neighbours[0]] - points[centre]);
    for (int slot = 0; slot < size_; ++slot) {
      position_[slot] = frame.project(points[neighbours[slot]] - points[centre]);
      // Rings must agree on the diagonal of four points on a circle, so their numbers break the
      // tie.
      const double priority = 0x1p-32 * scramble(neighbours[slot]) - 0x1p-32 * scramble(centre);
      height_[slot] = norm2(position_[slot]) + 1e-7 * spacing2 * priority;
      const bool is_apart = norm2(position_[slot]) > 1e-6 * spacing2;
      if (!is_apart) position_[slot] = {0, 0};
      if (is_apart && (nearest_ < 0 || height_[slot] < height_[nearest_])) nearest_ = slot;
    }
  }

  /// Calls visit(a, b) for the other two corners of each face.
  template <class Visit>
  CONFORMESH_HD void for_each_face(const Visit& visit) const {
    if (nearest_ < 0) return;
    for (int sense = 1; sense >= -1; sense -= 2) {
      int slot = nearest_;
      for (int step = 0; step < size_; ++step) {
        const int next = next_slot(slot, sense);
        if (next < 0) break;
        visit(neighbours_[slot], neighbours_[next]);
        if (next == nearest_) return;
        slot = next;
      }
    }
  }

 private:
  /// The neighbour on one side of the edge to `from` whose circle reaches least far, or -1.
  CONFORMESH_HD int next_slot(int from, int sense) const {
    const Vec2 edge = position_[from];
    int best = -1;
    double least = HUGE_VAL;
    for (int slot = 0; slot < size_; ++slot) {
      const double across = sense * cross(edge, position_[slot]);
      if (across <= 1e-6 * (norm2(edge) + norm2(position_[slot]))) continue;
      const double along = dot(edge, position_[slot]) / norm2(edge);
      const double reach = (height_[slot] - along * height_[from]) / across;
      if (reach >= least) continue;
      least = reach;
      best = slot;
    }
    return best;
  }

  Span<const Index> neighbours_;
  int size_ = 0;
  int nearest_ = -1;
  Vec2 position_[kMlsNeighbours];
  double height_[kMlsNeighbours];
};

namespace kernels {

/// The faces of every ring, less those at a boundary point that fail the angle criterion. With no
/// `faces` it counts them into `offsets`.
struct ListRingFaces {
  Span<const Vec3> points;
  Span<const Index> neighbours;
  Span<const std::uint8_t> on_boundary;
  double least_angle, greatest_angle;
  Span<Index> offsets;
  Span<WeightedFace> faces;

  CONFORMESH_HD bool is_in_range(Index at, Index a, Index b) const {
    const double angle = angle_between(points[a] - points[at], points[b] - points[at]);
    // An angle that equals a limit, as on a grid, must not be left to rounding.
    return least_angle + 1e-6 < angle && angle < greatest_angle - 1e-6;
  }

  CONFORMESH_HD void operator()(Index v) const {
    const LocalDelaunay ring(points, v,
                             neighbours.subspan(std::int64_t{v} * kMlsNeighbours, kMlsNeighbours));
    Index count = 0;
    ring.for_each_face([&](Index a, Index b) {
      if (on_boundary[v] != 0 &&
          !(is_in_range(v, a, b) && is_in_range(a, b, v) && is_in_range(b, v, a))) {
        return;
      }
      if (!faces.empty()) faces[offsets[v] + count] = weighted_face(points, v, a, b);
      ++count;
    });
    if (faces.empty()) offsets[v] = count;
  }
};
CONFORMESH_KERNEL(ListRingFaces);

}  // namespace kernels
}  // namespace conformesh

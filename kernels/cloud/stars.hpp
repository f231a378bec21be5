// Neighbours, tangent plane and star of a point in one pass, with no neighbour table between them.
//
// The cell starts as a square and is cut by the bisector planes of the neighbours, nearest first,
// until the next is more than twice as far as any corner (the security radius). A corner that the
// neighbours leave in doubt is checked against the whole cloud, so the star is exact however
// uneven the sampling is.
#pragma once

#include "kernels/cloud/cell.hpp"
#include "kernels/cloud/plane_fit.hpp"
#include "kernels/cloud/tree.hpp"

namespace conformesh::kernels {

class StarBuilder {
 public:
  CONFORMESH_HD StarBuilder(const TreeSpans& tree, Index point, const Neighbour* found, int count)
      : tree_(tree), point_(point), centre_(tree.points[point]), found_(found), count_(count) {}

  Vec3 normal{0, 0, 1};
  double reach = 0;
  Cell cell;

  CONFORMESH_HD void build() {
    fit_plane();
    cut_cell();
  }

 private:
  static constexpr double kThick = 0.03;
  static constexpr int kPlaneCorners = 6;
  static constexpr double kLineWidth = 0.04;
  static constexpr double kFarthestLine = 6;  ///< In neighbourhood radii.
  static constexpr double kTieBreak = 1e-5;

  CONFORMESH_HD Vec3 offset(Index j) const { return tree_.points[j] - centre_; }
  CONFORMESH_HD double radius2() const { return found_[count_ - 1].distance2; }

  CONFORMESH_HD void fit_plane() {
    reach = std::sqrt(radius2());
    Moments moments;
    moments.weight = 1;
    const double falloff = 0.7 / radius2();
    for (int j = 0; j < count_; ++j) {
      moments.add(square(square(1 - falloff * found_[j].distance2)), offset(found_[j].point));
    }
    Scatter scatter = moments.scatter();
    const bool on_line = scatter.width() < kLineWidth;
    if (on_line) reach_across_line(scatter);
    normal = scatter.shortest_axis();
    if (!on_line && scatter.along(normal) > kThick * scatter.trace()) keep_to_own_sheet();
  }

  /// How much a neighbour supports a plane through the point: it counts if near and at a low angle.
  CONFORMESH_HD double support(int j, Vec3 plane_normal) const {
    const double sine2 = square(dot(offset(found_[j].point), plane_normal)) / found_[j].distance2;
    return (1 - 0.8 * found_[j].distance2 / radius2()) / (1 + 40 * sine2);
  }

  CONFORMESH_HD double support(Vec3 plane_normal) const {
    double sum = 0;
    for (int j = 0; j < count_; ++j) sum += support(j, plane_normal);
    return sum;
  }

  /// The neighbourhood is thick: it holds a second sheet or a sharp edge, between which a fitted
  /// plane would lie. Takes the best supported plane through the point and two near neighbours, and
  /// fits again to the neighbours that support it.
  CONFORMESH_HD void keep_to_own_sheet() {
    double best = support(normal);
    for (int a = 1; a < lesser(count_, kPlaneCorners); ++a) {
      for (int b = 0; b < a; ++b) {
        const Vec3 trial = normalized(cross(offset(found_[a].point), offset(found_[b].point)));
        const double score = norm2(trial) > 0 ? support(trial) : 0;
        if (score <= best) continue;
        best = score;
        normal = trial;
      }
    }
    Scatter directions;
    for (int j = 0; j < count_; ++j) {
      directions.add(support(j, normal) / found_[j].distance2, offset(found_[j].point));
    }
    normal = directions.shortest_axis();
  }

  /// The neighbours lie along one scan line, so the plane has to come from the lines beside it.
  CONFORMESH_HD void reach_across_line(Scatter& scatter) {
    const Vec3 along = scatter.longest_axis();
    const double weight = scatter.trace();
    Vec3 first_side{0, 0, 0};
    for (int side = 0; side < 2; ++side) {
      const Neighbour across = tree_.nearest(
          centre_, point_ / kLeafSize, {square(kFarthestLine) * radius2(), kNone}, [&](Index j) {
            const Vec3 d = offset(j);
            return square(dot(d, along)) < 0.25 * norm2(d) && dot(d, first_side) <= 0 &&
                   norm2(d) > 0.04 * radius2();
          });
      if (across.point == kNone) return;
      const Vec3 d = offset(across.point);
      if (side == 1 && across.distance2 > 9 * square(reach)) return;
      first_side = d - dot(d, along) * along;
      scatter.add(weight / across.distance2, d);
      reach = greater(reach, 1.2 * std::sqrt(across.distance2));
    }
  }

  /// Each point carries a tiny fixed weight, as in a power diagram, so that the four stars around
  /// a co-circular quadrilateral choose the same diagonal.
  CONFORMESH_HD bool cut_by(const Frame& frame, Index j) {
    const Vec3 d = offset(j);
    const double weight = static_cast<double>(scramble(point_)) - static_cast<double>(scramble(j));
    const double shift = kTieBreak * 0x1p-32 * found_[0].distance2 * weight;
    return cell.cut(frame.project(d), 0.5 * norm2(d) + shift, j);
  }

  CONFORMESH_HD void cut_cell() {
    const Frame frame = frame_around(normal);
    cell.reset(1.5 * reach);
    for (int j = 0; j < count_; ++j) {
      if (j >= 8 && j % 2 == 0 && found_[j].distance2 > 4.001 * cell.radius2()) return;
      cut_by(frame, found_[j].point);
    }
    for (int k = 0, searches = 0; k < cell.size && searches < 128; ++k) {
      const Vec2 corner = cell.corner[k];
      if (4.001 * norm2(corner) < radius2()) continue;
      ++searches;
      const Neighbour closer =
          tree_.nearest(centre_ + corner.x * frame.u + corner.y * frame.v, point_ / kLeafSize,
                        {norm2(corner) + 2 * kTieBreak * found_[0].distance2, kNone},
                        [&](Index j) { return j != point_ && !cell.faces(j); });
      if (closer.point != kNone && cut_by(frame, closer.point)) k = -1;
    }
  }

  const TreeSpans& tree_;
  Index point_;
  Vec3 centre_;
  const Neighbour* found_;
  int count_;
};

struct BuildStars {
  TreeSpans tree;
  Span<Ring> rings;
  Span<Vec3> normals;
  Span<float> radii;
  Span<float> reaches;

  CONFORMESH_HD void operator()(Index i) const {
    Neighbour found[kStarNeighbours];
    build(i, found, tree.k_nearest(tree.points[i], i / kLeafSize, i, kStarNeighbours, found));
  }

  CONFORMESH_HD void build(Index i, const Neighbour* found, int count) const {
    for (; count > 0 && found[0].distance2 == 0; --count) ++found;
    StarBuilder star(tree, i, found, count);
    star.cell.size = 0;
    if (count >= 2) star.build();
    star.cell.store(rings[i]);
    normals[i] = star.normal;
    radii[i] = count > 0 ? static_cast<float>(std::sqrt(found[count - 1].distance2)) : 0;
    reaches[i] = static_cast<float>(star.reach);
  }
};
CONFORMESH_KERNEL(BuildStars);
void run_tuned(const BuildStars& kernel, Index begin, Index end);

}  // namespace conformesh::kernels

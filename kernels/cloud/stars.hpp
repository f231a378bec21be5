// Neighbours, tangent plane and star of a point in one pass, with no neighbour table between them.
//
// The neighbours' bisector planes settle the cell if no corner is more than half as far as the last
// neighbour (the security radius). Otherwise the cell is cut from a square, and each corner in
// doubt is checked against the whole cloud, so the star is exact however uneven the sampling is.
#pragma once

#include "kernels/cloud/cell.hpp"
#include "kernels/cloud/cell_walk.hpp"
#include "kernels/cloud/plane_fit.hpp"
#include "kernels/cloud/tree.hpp"

namespace conformesh::kernels {

/// With kWide, the CPU twin's way: the offsets are kept as vectors, and the walk is tried first. A
/// GPU thread has neither the registers nor the stack for them. Both ways give the same star.
template <bool kWide>
class StarBuilder {
 public:
  CONFORMESH_HD StarBuilder(const TreeSpans& tree, Index point, const Neighbour* found, int count)
      : tree_(tree), point_(point), centre_(tree.points[point]), found_(found), count_(count) {
    for (int j = 0; kWide && j < count; ++j) {
      const Vec3 d = offset(found[j].point);
      x_[j] = d.x;
      y_[j] = d.y;
      z_[j] = d.z;
    }
  }

  Vec3 normal{0, 0, 1};
  double reach = 0;

  CONFORMESH_HD void build(Ring& ring) {
    fit_plane();
    const Frame frame = frame_around(normal);
    Ring cycle;
    if (!kWide || count_ < kStarNeighbours || !walk_cell(frame, cycle))
      cut_cell(frame).store(cycle);
    int slot = 0;
    for (int k = 1; k < cycle.size; ++k) {
      slot = cycle.neighbour[k] > cycle.neighbour[slot] ? k : slot;
    }
    // The two ways start at different sides, so the ring starts at its highest number.
    for (ring.size = 0; ring.size < cycle.size; slot = slot + 1 == cycle.size ? 0 : slot + 1) {
      ring.neighbour[ring.size++] = cycle.neighbour[slot];
    }
  }

 private:
  static constexpr double kThick = 0.03;
  static constexpr int kPlaneCorners = 6;
  static constexpr int kMostChecked = 8;
  static constexpr double kLineWidth = 0.04;
  static constexpr double kFarthestLine = 6;  ///< In neighbourhood radii.
  static constexpr double kTieBreak = 1e-5;

  CONFORMESH_HD Vec3 offset(Index j) const { return tree_.points[j] - centre_; }
  CONFORMESH_HD Vec3 near(int j) const {
    return kWide ? Vec3{x_[j], y_[j], z_[j]} : offset(found_[j].point);
  }
  CONFORMESH_HD double radius2() const { return found_[count_ - 1].distance2; }

  CONFORMESH_HD void fit_plane() {
    reach = std::sqrt(radius2());
    Moments moments;
    moments.weight = 1;
    const double falloff = 0.7 / radius2();
    for (int j = 0; j < count_; ++j) {
      moments.add(square(square(1 - falloff * found_[j].distance2)), near(j));
    }
    Scatter scatter = moments.scatter();
    const bool on_line = scatter.width() < kLineWidth;
    if (on_line) reach_across_line(scatter);
    normal = scatter.shortest_axis();
    if (!on_line && scatter.along(normal) > kThick * scatter.trace()) keep_to_own_sheet();
  }

  /// How much a neighbour supports a plane through the point: it counts if near and at a low angle.
  CONFORMESH_HD double support(int j, Vec3 plane_normal) const {
    const double sine2 = square(dot(near(j), plane_normal)) / found_[j].distance2;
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
        const Vec3 trial = normalized(cross(near(a), near(b)));
        const double score = norm2(trial) > 0 ? support(trial) : 0;
        if (score <= best) continue;
        best = score;
        normal = trial;
      }
    }
    Scatter directions;
    for (int j = 0; j < count_; ++j) {
      directions.add(support(j, normal) / found_[j].distance2, near(j));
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
      across_[side] = across.point;
      first_side = d - dot(d, along) * along;
      scatter.add(weight / across.distance2, d);
      reach = greater(reach, 1.2 * std::sqrt(across.distance2));
    }
  }

  /// Each point carries a tiny fixed weight, as in a power diagram, so that the four stars around
  /// a co-circular quadrilateral choose the same diagonal.
  CONFORMESH_HD double bisector_offset(Index j, double distance2) const {
    const double weight =
        static_cast<double>(static_cast<Index>(scramble(point_))) - static_cast<Index>(scramble(j));
    return 0.5 * distance2 + kTieBreak * 0x1p-32 * found_[0].distance2 * weight;
  }

  CONFORMESH_HD bool walk_cell(const Frame& frame, Ring& ring) const {
    Bisectors sides;
    for (int j = 0; j < kStarNeighbours; ++j) sides.point[j] = found_[j].point;
    for (int j = 0; j < kStarNeighbours; ++j) {
      sides.x[j] = dot(near(j), frame.u);
      sides.y[j] = dot(near(j), frame.v);
      sides.offset[j] = bisector_offset(sides.point[j], norm2(near(j)));
    }
    return sides.walk(radius2() / 4.001, ring);
  }

  CONFORMESH_HD Cell cut_cell(const Frame& frame) const {
    Cell cell;
    cell.reset(1.5 * reach);
    const auto cut_by = [&](Index j) {
      return cell.cut(frame.project(offset(j)), bisector_offset(j, norm2(offset(j))), j);
    };
    for (int j = 0; j < count_; ++j) cut_by(found_[j].point);
    for (const Index j : across_) {
      if (j != kNone) cut_by(j);
    }

    Vec2 checked[kMostChecked];
    for (int k = 0, searches = 0, known = 0; k < cell.size && searches < 64; ++k) {
      const Vec2 corner = cell.corner[k];
      bool sure = 4.001 * norm2(corner) < radius2();
      for (int m = 0; m < known; ++m) sure |= checked[m].x == corner.x && checked[m].y == corner.y;
      if (sure) continue;
      ++searches;
      const Neighbour closer =
          tree_.nearest(centre_ + corner.x * frame.u + corner.y * frame.v, point_ / kLeafSize,
                        {norm2(corner) + 2 * kTieBreak * found_[0].distance2, kNone},
                        [&](Index j) { return j != point_ && !cell.faces(j); });
      if (closer.point != kNone && cut_by(closer.point)) {
        k = -1;
      } else if (known < kMostChecked) {
        checked[known++] = corner;
      }
    }
    return cell;
  }

  const TreeSpans& tree_;
  Index point_;
  Vec3 centre_;
  const Neighbour* found_;
  int count_;
  static constexpr int kKept = kWide ? kStarNeighbours : 1;
  double x_[kKept], y_[kKept], z_[kKept];
  Index across_[2] = {kNone, kNone};  ///< The nearest points of the scan lines on either side.
};

struct BuildStars {
  TreeSpans tree;
  Span<Ring> rings;
  Span<Vec3> normals;
  Span<float> radii;
  Span<float> reaches;

  CONFORMESH_HD void operator()(Index i) const {
    Neighbour found[kStarNeighbours];
    build<false>(i, found,
                 tree.k_nearest(tree.points[i], i / kLeafSize, i, kStarNeighbours, found));
  }

  template <bool kWide>
  CONFORMESH_HD void build(Index i, const Neighbour* found, int count) const {
    for (; count > 0 && found[0].distance2 == 0; --count) ++found;
    StarBuilder<kWide> star(tree, i, found, count);
    Ring ring{};
    if (count >= 2) star.build(ring);
    rings[i] = ring;
    normals[i] = star.normal;
    radii[i] = count > 0 ? static_cast<float>(std::sqrt(found[count - 1].distance2)) : 0;
    reaches[i] = static_cast<float>(star.reach);
  }
};
CONFORMESH_KERNEL(BuildStars);
void run_tuned(const BuildStars& kernel, Index begin, Index end);

}  // namespace conformesh::kernels

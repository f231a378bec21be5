// Spreads samples over the triangles that are larger than a lattice's cell.
#pragma once

#include "kernels/cloud/ring.hpp"
#include "kernels/cloud/tree.hpp"
#include "kernels/core/reduction.hpp"

namespace conformesh::kernels {

/// Rows of samples parallel to the longest side. With the corners, they leave no point of the
/// triangle more than about a cell from a sample.
class TriangleRows {
 public:
  CONFORMESH_HD TriangleRows(Span<const Vec3> points, Span<const Index> corners, Index triangle,
                             double cell) {
    double longest = -1;
    for (int k = 0; k < 3; ++k) {
      const Vec3 from = points[corners[3 * triangle + k]];
      const Vec3 to = points[corners[3 * triangle + (k + 1) % 3]];
      if (norm2(to - from) <= longest) continue;
      longest = norm2(to - from);
      from_ = from;
      to_ = to;
      apex_ = points[corners[3 * triangle + (k + 2) % 3]];
    }
    const double base = std::sqrt(longest) / cell;
    if (base < 1.7) return;
    const double height = norm(area_normal(from_, to_, apex_)) / (base * cell * cell);
    steps_ = std::ceil(base / 1.2);
    rows_ = greater(std::ceil(height / 0.8), 1.0);
  }

  /// At least the number of samples, without overflow.
  CONFORMESH_HD double bound() const { return rows_ * (steps_ / 2 + 2) + steps_ / 2; }

  template <class Visit>
  CONFORMESH_HD void for_each_sample(const Visit& visit) const {
    for (Index row = 0; row < rows_; ++row) {
      const double up = row / rows_;
      const auto steps = static_cast<Index>(std::ceil(steps_ * (1 - up)));
      const Index skipped = row == 0 ? 1 : 0;
      for (Index step = skipped; step <= steps - skipped; ++step) {
        visit(up * apex_ + (1 - up) * (from_ + (1.0 * step / steps) * (to_ - from_)));
      }
    }
  }

 private:
  Vec3 from_{}, to_{}, apex_{};
  double steps_ = 0;
  double rows_ = 0;
};

struct BoundFill {
  Span<const Vec3> points;
  Span<const Index> corners;
  double cell;

  CONFORMESH_HD Sum<1> operator()(Index t) const {
    return {{TriangleRows(points, corners, t, cell).bound()}};
  }
};
CONFORMESH_KERNEL(BoundFill);

/// Counts each triangle's samples into `offsets` while `samples` is empty; lists them otherwise.
struct FillTriangles {
  Span<const Vec3> points;
  Span<const Index> corners;
  double cell;
  Span<Index> offsets;
  Span<Vec3> samples;
  Span<Index> triangles;

  CONFORMESH_HD void operator()(Index t) const {
    Index slot = samples.empty() ? 0 : offsets[t];
    TriangleRows(points, corners, t, cell).for_each_sample([&](Vec3 sample) {
      if (!samples.empty()) {
        samples[slot] = sample;
        triangles[slot] = t;
      }
      ++slot;
    });
    if (samples.empty()) offsets[t] = slot;
  }
};
CONFORMESH_KERNEL(FillTriangles);

/// The triangles of all stars, once each, that are small or that their three stars agree on.
/// Counts each point's into `offsets` while `corners` is empty; lists them otherwise.
struct ListStarTriangles {
  Span<const Vec3> points;
  StarSpans stars;
  Span<Index> offsets;
  Span<Index> corners;

  CONFORMESH_HD void operator()(Index i) const {
    const Ring& ring = stars.rings[i];
    std::int64_t slot = corners.empty() ? 0 : offsets[i];
    for (int k = 0; k < ring.size; ++k) {
      const Index a = ring.neighbour[k];
      const Index b = ring.after(k);
      if (a == kNone || b == kNone || a == b) continue;
      const bool at_a = has_triangle(a, i, b);
      const bool at_b = has_triangle(b, i, a);
      if ((at_a && a < i) || (at_b && b < i) || !((at_a && at_b) || is_small(i, a, b))) continue;
      if (!corners.empty()) {
        corners[3 * slot] = i;
        corners[3 * slot + 1] = a;
        corners[3 * slot + 2] = b;
      }
      ++slot;
    }
    if (corners.empty()) offsets[i] = static_cast<Index>(slot);
  }

  CONFORMESH_HD bool has_triangle(Index centre, Index a, Index b) const {
    const Ring& ring = stars.rings[centre];
    const int slot = ring.find(a);
    return slot >= 0 && (ring.after(slot) == b || ring.before(slot) == b);
  }

  /// Whether the circumradius is within the neighbourhood of some corner.
  CONFORMESH_HD bool is_small(Index a, Index b, Index c) const {
    const double radius = greater(stars.radii[a], greater(stars.radii[b], stars.radii[c]));
    const Vec3 p = points[a];
    const Vec3 q = points[b];
    const Vec3 r = points[c];
    return norm2(p - q) * norm2(q - r) * norm2(r - p) <
           square(2 * radius) * norm2(area_normal(p, q, r));
  }
};
CONFORMESH_KERNEL(ListStarTriangles);

/// Half the distance to the twelfth neighbour, at every stride-th point. On an even sample that is
/// about the square root of the area per point.
struct SampleSpacing {
  TreeSpans tree;
  Index stride;
  Span<double> spacings;

  CONFORMESH_HD void operator()(Index item) const {
    constexpr int kRank = 12;
    const Index i = item * stride;
    Neighbour found[kRank];
    const int count = tree.k_nearest(tree.points[i], i / kLeafSize, i, kRank, found);
    spacings[item] = count > 0 ? 0.5 * std::sqrt(found[count - 1].distance2) : 0;
  }
};
CONFORMESH_KERNEL(SampleSpacing);

}  // namespace conformesh::kernels

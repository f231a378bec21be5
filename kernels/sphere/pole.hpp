// The search for a flat and central place to put the pole of a map.
#pragma once

#include "kernels/cloud/plane_fit.hpp"
#include "kernels/solve/graph.hpp"

namespace conformesh::kernels {

inline constexpr int kPolePatch = 61;

/// The vertices nearest to a pole by the number of edges, the pole first.
struct PolePatch {
  Index vertex[kPolePatch];
  int size;
  Vec3 normal;
};

struct SumPointMoments {
  Span<const Vec3> points;

  CONFORMESH_HD Sum<4> operator()(Index i) const {
    const Vec3 p = points[i] - points[0];
    return {{p.x, p.y, p.z, norm2(p)}};
  }
};
CONFORMESH_KERNEL(SumPointMoments);

/// Grows a patch around each of some evenly numbered vertices, and scores it. Large patches give
/// the cleanest dipole but wrap around thin tubes, so smaller ones compete under a handicap. The
/// smallest is one triangle, whose field with positive weights is always an embedding (Tutte 1963).
struct ScorePoles {
  GraphSpans graph;
  Span<const Vec3> points;
  Span<const Sum<4>> point_moments;
  int largest_patch;
  Span<PolePatch> patches;

  CONFORMESH_HD ArgMin operator()(Index candidate) const {
    const int kind = candidate % 4;
    const int size = kind == 0 ? 3 : kind == 1 ? lesser(19, largest_patch) : largest_patch;
    const double handicap = size == 3 ? 0.5 : size < largest_patch ? 0.15 : 0;
    PolePatch& patch = patches[candidate];
    grow(static_cast<Index>(candidate * points.size / patches.size), size, patch);
    const double score = handicap + unevenness(patch) + 0.05 * remoteness(points[patch.vertex[0]]);
    return {patch.size == size && score < HUGE_VAL ? score : HUGE_VAL, candidate};
  }

  /// Sets the normal. Returns zero for a flat, round patch with the pole in its middle.
  CONFORMESH_HD double unevenness(PolePatch& patch) const {
    const Vec3 pole = points[patch.vertex[0]];
    Moments moments;
    for (int k = 0; k < patch.size; ++k) moments.add(1, points[patch.vertex[k]] - pole);
    const Scatter scatter = moments.scatter();
    patch.normal = scatter.shortest_axis();
    if (!(scatter.width() > 0)) return HUGE_VAL;
    if (patch.size == 3) return 0.25 - scatter.width();

    const Vec3 middle = moments.sum / moments.weight;
    double height2 = 0;
    for (int k = 0; k < patch.size; ++k) {
      height2 += square(dot(points[patch.vertex[k]] - pole - middle, patch.normal));
    }
    const double bend = std::sqrt(height2 / (scatter.width() * scatter.trace()));
    return bend + 0.2 * norm2(middle) * moments.weight / scatter.trace();
  }

  /// The squared distance from the centroid, over its mean.
  CONFORMESH_HD double remoteness(Vec3 p) const {
    const double* sums = point_moments[0].value;
    const auto n = static_cast<double>(points.size);
    const Vec3 centroid = Vec3{sums[0], sums[1], sums[2]} / n;
    return norm2(p - points[0] - centroid) / (sums[3] / n - norm2(centroid));
  }

  /// Breadth first. A mesh lists neighbours in turn, so a patch of three is a face.
  CONFORMESH_HD void grow(Index pole, int size, PolePatch& patch) const {
    for (Index& vertex : patch.vertex) vertex = pole;
    patch.size = 1;
    for (int done = 0; done < patch.size; ++done) {
      const Index i = patch.vertex[done];
      for (Index k = graph.offsets[i]; k < graph.offsets[i + 1]; ++k) {
        if (patch.size == size) return;
        int slot = 0;
        while (slot < patch.size && patch.vertex[slot] != graph.neighbours[k]) ++slot;
        if (slot == patch.size) patch.vertex[patch.size++] = graph.neighbours[k];
      }
    }
  }
};
CONFORMESH_KERNEL(ScorePoles);

}  // namespace conformesh::kernels

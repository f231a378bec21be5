// Measuring noise, and projecting points onto the surface that their neighbours outline.
#pragma once

#include "kernels/cloud/calm.hpp"
#include "kernels/cloud/plane_fit.hpp"
#include "kernels/core/reduction.hpp"
#include "kernels/operators/cholesky.hpp"

namespace conformesh::kernels {

/// Over every stride-th point: counts the calm ones, and notes how far each stands off its ring
/// once curvature is taken out.
struct SampleRoughness {
  Span<const Vec3> points;
  StarSpans stars;
  Index stride;
  Span<double> heights;
  Span<double> relative_heights;  ///< In neighbourhood radii.

  CONFORMESH_HD Sum<1> operator()(Index k) const {
    const Index i = k * stride;
    const Ring& ring = stars.rings[i];
    double sum = 0;
    int count = 0;
    for (int slot = 0; slot < ring.size; ++slot) {
      const Index j = ring.neighbour[slot];
      if (j == kNone) continue;
      sum += dot(normalized(normal_between(stars.normals[i], stars.normals[j])),
                 points[j] - points[i]);
      ++count;
    }
    heights[k] = count == 0 ? 0 : std::abs(sum) / std::sqrt(count * (count + 1.0));
    relative_heights[k] = stars.radii[i] > 0 ? heights[k] / stars.radii[i] : 0;
    return {{is_calm(points, stars, i) ? 1.0 : 0.0}};
  }
};
CONFORMESH_KERNEL(SampleRoughness);

struct SampleDisplacement {
  Span<const Vec3> from;
  Span<const Vec3> to;
  Index stride;
  Span<double> distances;

  CONFORMESH_HD void operator()(Index k) const {
    distances[k] = norm(to[k * stride] - from[k * stride]);
  }
};
CONFORMESH_KERNEL(SampleDisplacement);

struct TakeEvery {
  Span<const Vec3> points;
  Index stride;
  Span<Vec3> taken;
  CONFORMESH_HD void operator()(Index k) const { taken[k] = points[k * stride]; }
};
CONFORMESH_KERNEL(TakeEvery);

/// Moves each point onto the quadratic height field that fits the k neighbours of a support point
/// near it (moving least squares; Alexa et al. 2003). An outlier stays where it is.
struct ProjectOntoFit {
  Span<const Vec3> support;  ///< Every stride-th point.
  Span<const Index> neighbours;
  int k;
  Index stride;
  Span<const Vec3> points;
  Span<Vec3> projected;

  CONFORMESH_HD void operator()(Index i) const {
    const Span<const Index> row = neighbours.subspan(std::int64_t{host(i)} * k, k);
    const Vec3 p = points[i];
    double radius2 = 0;
    for (int j = 0; j < k; ++j) radius2 = greater(radius2, norm2(support[row[j]] - p));
    Moments moments;
    for (int j = 0; j < k; ++j) {
      const Vec3 d = support[row[j]] - p;
      moments.add(1 - 0.7 * norm2(d) / radius2, d);
    }
    const Frame frame = frame_around(moments.scatter().shortest_axis());

    // Weights go by the distance within the plane, or they would favour the point's own error.
    SmallCholesky<6> fit;
    double heights[6] = {};
    const double scale = 1 / std::sqrt(radius2);
    for (int j = 0; j < k; ++j) {
      const Vec3 d = scale * (support[row[j]] - p);
      const Vec2 at = frame.project(d);
      const double basis[6] = {1, at.x, at.y, at.x * at.x, at.x * at.y, at.y * at.y};
      const double weight = 1 - 0.7 * norm2(at);
      fit.add(basis, weight);
      for (int m = 0; m < 6; ++m) heights[m] += weight * basis[m] * dot(d, frame.normal);
    }
    fit.factor(1e-3 * moments.weight);
    fit.solve(heights);
    const bool outlier = !(std::abs(heights[0]) < 0.8);
    projected[i] = outlier ? p : p + (heights[0] / scale) * frame.normal;
  }

  /// The nearer of the support points before and after it along the curve.
  CONFORMESH_HD Index host(Index i) const {
    const Index before = i / stride;
    const Index after = lesser(before + 1, static_cast<Index>(support.size) - 1);
    return norm2(support[before] - points[i]) <= norm2(support[after] - points[i]) ? before : after;
  }
};
CONFORMESH_KERNEL(ProjectOntoFit);

}  // namespace conformesh::kernels

// The per-element steps of the free-boundary map; src/maps/flat/plane.cpp has the strategy.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/operators/cotangent.hpp"

namespace conformesh::kernels {

/// An edge's weight in the precision of a graph. The second half-edge may be kNone.
CONFORMESH_HD inline float rounded_weight(Span<const double> half_weights, Index h, Index g) {
  return static_cast<float>(half_weights[h] + (g == kNone ? 0 : half_weights[g]));
}

/// Raises the two halves of a negative weight evenly, until it is just above zero.
struct RaiseNegativeWeights {
  static constexpr double kLeastWeight = 1e-6;
  Span<const Index> twins;
  Span<double> half_weights;

  CONFORMESH_HD void operator()(Index h) const {
    const Index g = twins[h];
    if (g > h) return;
    const double lack = kLeastWeight - half_weights[h] - (g == kNone ? 0 : half_weights[g]);
    if (lack <= 0) return;
    half_weights[h] += g == kNone ? lack : lack / 2;
    if (g != kNone) half_weights[g] += lack / 2;
  }
};
CONFORMESH_KERNEL(RaiseNegativeWeights);

/// The Laplacian as a graph, in which fixed vertices are isolated and their edges become excess.
/// With an empty `out` it counts the edges into `degrees`.
struct ListFreeFanEdges {
  VertexFans fans;
  Span<const double> half_weights;
  Span<const std::uint8_t> is_fixed;  ///< Empty if none is.
  Span<Index> degrees;
  GraphOutput out;

  CONFORMESH_HD bool is_free(Index v) const { return is_fixed.empty() || is_fixed[v] == 0; }

  CONFORMESH_HD void operator()(Index v) const {
    const bool counting = out.excess.empty();
    Index slot = counting ? 0 : out.offsets[v];
    float excess = 0;
    const auto add = [&](Index other, Index h, Index g) {
      if (counting) {
        slot += static_cast<int>(is_free(other));
      } else if (is_free(other)) {
        out.neighbours[slot] = other;
        out.weights[slot++] = rounded_weight(half_weights, h, g);
      } else {
        excess += rounded_weight(half_weights, h, g);
      }
    };
    if (is_free(v)) fans.for_each_edge(v, add);
    if (counting) degrees[v] = slot;
    if (!counting) out.excess[v] = excess;
  }
};
CONFORMESH_KERNEL(ListFreeFanEdges);

/// The angle at the tail of each half-edge, face by face.
struct TailAngles {
  MeshSpans mesh;
  Span<double> angles;

  CONFORMESH_HD void operator()(Index f) const {
    const Index h = 3 * f;
    const Vec3 a = mesh.points[mesh.tail(h)];
    const Vec3 b = mesh.points[mesh.head(h)];
    const Vec3 c = mesh.points[mesh.apex(h)];
    const double twice_area = norm(area_normal(a, b, c));
    angles[h] = std::atan2(twice_area, dot(b - a, c - a));
    angles[h + 1] = std::atan2(twice_area, dot(a - b, c - b));
    angles[h + 2] = kPi - angles[h] - angles[h + 1];
  }
};
CONFORMESH_KERNEL(TailAngles);

/// The angle around each free vertex less 2 pi, or less pi on the boundary: minus its curvature.
/// It is the first coordinate of a right-hand side in the plane.
struct AngleExcess {
  VertexFans fans;
  Span<const double> angles;
  Span<const std::uint8_t> is_fixed;
  Span<Vec2> excess;

  CONFORMESH_HD void operator()(Index v) const {
    double sum = 0;
    Index h = fans.first[v];
    do {
      sum += angles[h];
      h = fans.mesh.turn(h);
    } while (h != fans.first[v] && h != kNone);
    excess[v] = {is_fixed[v] != 0 ? 0 : sum - (h == kNone ? kPi : 2 * kPi), 0};
  }
};
CONFORMESH_KERNEL(AngleExcess);

/// Replaces a face's angles by the directions of its sides in the map, up to a common rotation. The
/// rotation is the harmonic conjugate of the log scale u, so from the circumcentre to the middle of
/// a side it falls by half the cotangent times the rise of u along that side.
struct SideDirections {
  MeshSpans mesh;
  Span<const double> half_cotangents;
  Span<const Vec2> log_scale;  ///< In the first coordinate.
  Span<double> angles;

  CONFORMESH_HD void operator()(Index f) const {
    double direction = 0;
    for (Index h = 3 * f; h < 3 * f + 3; ++h) {
      direction += kPi - angles[h];
      const double rise = log_scale[mesh.head(h)].x - log_scale[mesh.tail(h)].x;
      angles[h] = direction - half_cotangents[h] * rise;
    }
  }
};
CONFORMESH_KERNEL(SideDirections);

/// The right-hand side of the least-squares fit of a map to the scaled and rotated edges.
struct EdgeDivergence {
  VertexFans fans;
  Span<const double> half_cotangents;
  Span<const Vec2> log_scale;  ///< In the first coordinate.
  Span<const double> side_directions;
  Span<const double> face_rotations;
  Span<Vec2> divergence;

  CONFORMESH_HD void operator()(Index v) const {
    Vec2 sum{0, 0};
    fans.for_each_edge(v, [&](Index other, Index h, Index g) {
      const double scale = std::exp(static_cast<float>((log_scale[v].x + log_scale[other].x) / 2));
      const double length = scale * norm(fans.mesh.points[other] - fans.mesh.points[v]);
      // Both ends read the same half of the edge, so that their terms cancel exactly.
      const Index read = greater(g, h);
      const auto direction = static_cast<float>(face_rotations[read / 3] + side_directions[read]);
      const double inward = fans.mesh.tail(read) == v ? -length : length;
      sum += inward * rounded_weight(half_cotangents, h, g) *
             Vec2{std::cos(direction), std::sin(direction)};
    });
    divergence[v] = sum;
  }
};
CONFORMESH_KERNEL(EdgeDivergence);

struct LayoutResidual {
  Vec2 sum{0, 0};
  double norm2 = 0;
  Index noticeable = 0;  ///< Vertices whose residual shows beside their weighted edges.

  CONFORMESH_HD void combine(const LayoutResidual& other) {
    sum += other.sum;
    norm2 += other.norm2;
    noticeable += other.noticeable;
  }
};

/// b - L z, from differences, so that it is accurate however small the edges are.
struct MeasureLayoutResidual {
  static constexpr double kNoticeable = 3e-3;
  GraphSpans laplacian;
  Span<const Vec2> right_side;
  Span<const Vec2> image;
  Span<Vec2> residual;

  CONFORMESH_HD LayoutResidual operator()(Index v) const {
    Vec2 r = right_side[v];
    double edges2 = 0;
    for (Index k = laplacian.offsets[v]; k < laplacian.offsets[v + 1]; ++k) {
      const Vec2 pull = laplacian.weights[k] * (image[laplacian.neighbours[k]] - image[v]);
      r += pull;
      edges2 += norm2(pull);
    }
    residual[v] = r;
    return {r, norm2(r), static_cast<Index>(norm2(r) > square(kNoticeable) * edges2)};
  }
};
CONFORMESH_KERNEL(MeasureLayoutResidual);

struct SumSquaredNorms {
  Span<const Vec2> values;
  CONFORMESH_HD Sum<1> operator()(Index v) const { return {{norm2(values[v])}}; }
};
CONFORMESH_KERNEL(SumSquaredNorms);

struct NarrowLayoutResidual {
  Span<const Vec2> residual;
  Vec2 mean;
  double unit;
  Span<float> narrowed;

  CONFORMESH_HD void operator()(Index v) const {
    const Vec2 r = (residual[v] - mean) / unit;
    narrowed[2 * std::int64_t{v}] = static_cast<float>(r.x);
    narrowed[2 * std::int64_t{v} + 1] = static_cast<float>(r.y);
  }
};
CONFORMESH_KERNEL(NarrowLayoutResidual);

struct CorrectLayout {
  Span<const Vec2> correction;
  double unit;
  Span<Vec2> image;

  CONFORMESH_HD void operator()(Index v) const { image[v] += unit * correction[v]; }
};
CONFORMESH_KERNEL(CorrectLayout);

/// z -> factor (z - centre).
struct MoveBySimilarity {
  Vec2 centre;
  Vec2 factor;
  Span<Vec2> image;

  CONFORMESH_HD void operator()(Index v) const {
    image[v] = complex_product(factor, image[v] - centre);
  }
};
CONFORMESH_KERNEL(MoveBySimilarity);

}  // namespace conformesh::kernels

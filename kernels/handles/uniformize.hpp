// Hyperbolic triangles given by their chords: the chord of an edge of length l is sinh(l / 2).
// See src/maps/handles/uniformize.hpp.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/handles/motion.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh::kernels {

/// An edge's chord is its length times the scales of its two ends.
struct ScaledMetric {
  Span<const Index> corners;
  Span<const Index> twins;
  Span<const double> lengths;
  Span<const double> scales;

  CONFORMESH_HD double chord(Index h) const {
    return lengths[h] * (scales[corners[h]] * scales[corners[next_edge(h)]]);
  }

  /// The cosine of the angle opposite h in the Euclidean triangle of the chords.
  CONFORMESH_HD double chord_cosine(Index h) const {
    const double y = chord(next_edge(h));
    const double z = chord(previous_edge(h));
    return (y * y + z * z - square(chord(h))) / (2 * y * z);
  }

  /// The test holds even where the chords break the triangle inequality.
  CONFORMESH_HD bool needs_flip(Index h) const {
    constexpr double kMargin = 1e-10;
    return chord_cosine(h) + chord_cosine(twins[h]) < -kMargin;
  }
};

struct MeasureEdges {
  MeshSpans mesh;
  Span<double> lengths;

  CONFORMESH_HD void operator()(Index h) const {
    lengths[h] = norm(mesh.points[mesh.head(h)] - mesh.points[mesh.tail(h)]);
  }
};
CONFORMESH_KERNEL(MeasureEdges);

struct FlagMetricFlips {
  ScaledMetric metric;
  Span<std::uint8_t> suspect;

  CONFORMESH_HD void operator()(Index h) const {
    suspect[h] = h < metric.twins[h] && metric.needs_flip(h);
  }
};
CONFORMESH_KERNEL(FlagMetricFlips);

/// Heron's product: 16 times the squared area of a Euclidean triangle.
CONFORMESH_HD inline double heron_product(double x, double y, double z) {
  return (x + y + z) * (y + z - x) * (z + x - y) * (x + y - z);
}

struct MetricArea {
  Span<const double> lengths;

  CONFORMESH_HD Sum<1> operator()(Index f) const {
    const double product = heron_product(lengths[3 * f], lengths[3 * f + 1], lengths[3 * f + 2]);
    return {{0.25 * std::sqrt(greater(product, 0.0))}};
  }
};
CONFORMESH_KERNEL(MetricArea);

/// With chords x, y, z and D^2 = heron_product + 4 (xyz)^2, the hyperbolic law of cosines gives
///   cot(alpha) = (y^2 + z^2 - x^2 + 2 y^2 z^2) / D  for the angle opposite x, and
///   cot((pi + alpha - beta - gamma) / 2) = (y^2 + z^2 - x^2) / D,
/// which takes the place of the cotangent in the Laplacian.
struct SolveTriangles {
  ScaledMetric metric;
  Span<double> tail_angles;
  Span<double> half_cotangents;

  CONFORMESH_HD void operator()(Index f) const {
    const double chords[3] = {metric.chord(3 * f), metric.chord(3 * f + 1),
                              metric.chord(3 * f + 2)};
    const double d = std::sqrt(greater(heron_product(chords[0], chords[1], chords[2]), 0.0) +
                               square(2 * chords[0] * chords[1] * chords[2]));
    for (int k = 0; k < 3; ++k) {
      const double y2 = square(chords[(k + 1) % 3]);
      const double z2 = square(chords[(k + 2) % 3]);
      const double excess = y2 + z2 - square(chords[k]);
      tail_angles[3 * f + (k + 2) % 3] = std::atan2(d, excess + 2 * y2 * z2);
      half_cotangents[3 * f + k] = 0.5 * excess / d;
    }
  }
};
CONFORMESH_KERNEL(SolveTriangles);

/// Sets each vertex's angle sum minus 2 pi. Returns its square, and its product with `direction`.
struct SumAngles {
  MeshSpans mesh;
  Span<const Index> first;
  Span<const double> tail_angles;
  Span<const double> direction;
  Span<double> surplus;

  CONFORMESH_HD Sum<2> operator()(Index v) const {
    double sum = -2 * kPi;
    Index h = first[v];
    do {
      sum += tail_angles[h];
      h = mesh.turn(h);
    } while (h != first[v]);
    surplus[v] = sum;
    return {{sum * sum, sum * direction[v]}};
  }
};
CONFORMESH_KERNEL(SumAngles);

/// The Hessian of sum w_ij ((u_i - u_j)^2 + tanh^2(l_ij / 2) (u_i + u_j)^2) / 2: a triplet for each
/// half-edge, then one for each vertex.
struct CurvatureJacobian {
  MeshSpans mesh;
  ScaledMetric metric;
  Span<const Index> first;
  Span<const double> half_cotangents;
  Span<Triplet> triplets;

  CONFORMESH_HD void operator()(Index v) const {
    double diagonal = 0;
    Index h = first[v];
    do {
      const double weight = greater(half_cotangents[h] + half_cotangents[mesh.twins[h]], 0.0);
      const double chord2 = square(metric.chord(h));
      const double tanh2 = chord2 / (1 + chord2);
      diagonal += weight * (1 + tanh2);
      triplets[h] = {v, mesh.head(h), -weight * (1 - tanh2)};
      h = mesh.turn(h);
    } while (h != first[v]);
    triplets[mesh.corners.size + v] = {v, v, diagonal};
  }
};
CONFORMESH_KERNEL(CurvatureJacobian);

struct SteepestRise {
  Span<const double> direction;
  CONFORMESH_HD ArgMin operator()(Index v) const { return {-direction[v], v}; }
};
CONFORMESH_KERNEL(SteepestRise);

/// Adds `step` times the direction to u, where a scale is exp(u / 2).
struct AdvanceScales {
  Span<const double> direction;
  double step;
  Span<double> scales;

  CONFORMESH_HD void operator()(Index v) const { scales[v] *= std::exp(0.5 * step * direction[v]); }
};
CONFORMESH_KERNEL(AdvanceScales);

/// The direction of each half-edge in its tail's frame, as exp(i angle / 2).
struct FanOutDirections {
  MeshSpans mesh;
  Span<const Index> first;
  Span<const double> tail_angles;
  Span<Vec2> half_turns;

  CONFORMESH_HD void operator()(Index v) const {
    double angle = 0;
    Index h = first[v];
    do {
      half_turns[h] = {std::cos(angle / 2), std::sin(angle / 2)};
      angle += tail_angles[h];
      h = mesh.turn(h);
    } while (h != first[v]);
  }
};
CONFORMESH_KERNEL(FanOutDirections);

/// Turn to face along the edge, walk it, and turn until the way back is where the head sees it.
struct StepsFromMetric {
  ScaledMetric metric;
  Span<const Vec2> half_turns;
  Span<Motion> steps;

  CONFORMESH_HD void operator()(Index h) const {
    const double chord = metric.chord(h);
    const Vec2 arrival = complex_product({0, 1}, conjugate(half_turns[metric.twins[h]]));
    steps[h] = {std::sqrt(1 + chord * chord) * complex_product(half_turns[h], arrival),
                chord * complex_product(half_turns[h], conjugate(arrival))};
  }
};
CONFORMESH_KERNEL(StepsFromMetric);

}  // namespace conformesh::kernels

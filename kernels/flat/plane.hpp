// The per-element steps of the free-boundary map; src/maps/flat/plane.cpp has the strategy.
#pragma once

#include "kernels/core/half_edge.hpp"

namespace conformesh::kernels {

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

/// The angle around each vertex less 2 pi, or less pi on the boundary: minus its curvature.
struct AngleExcess {
  MeshSpans mesh;
  Span<const Index> first;
  Span<const double> angles;
  Span<double> excess;

  CONFORMESH_HD void operator()(Index v) const {
    double sum = 0;
    Index h = first[v];
    do {
      sum += angles[h];
      h = mesh.turn(h);
    } while (h != first[v] && h != kNone);
    excess[v] = sum - (h == kNone ? kPi : 2 * kPi);
  }
};
CONFORMESH_KERNEL(AngleExcess);

/// Replaces a face's angles by the directions of its sides in the map, up to a common rotation. The
/// rotation is the harmonic conjugate of the log scale u, so from the circumcentre to the middle of
/// a side it falls by half the cotangent times the rise of u along that side.
struct SideDirections {
  MeshSpans mesh;
  Span<const double> half_cotangents;
  Span<const double> log_scale;
  Span<double> angles;

  CONFORMESH_HD void operator()(Index f) const {
    double direction = 0;
    for (Index h = 3 * f; h < 3 * f + 3; ++h) {
      direction += kPi - angles[h];
      const double rise = log_scale[mesh.head(h)] - log_scale[mesh.tail(h)];
      angles[h] = direction - half_cotangents[h] * rise;
    }
  }
};
CONFORMESH_KERNEL(SideDirections);

/// The right-hand side of the least-squares fit of a map to the scaled and rotated edges.
struct EdgeDivergence {
  MeshSpans mesh;
  Span<const Index> first;
  Span<const double> half_cotangents;
  Span<const double> log_scale;
  Span<const double> side_directions;
  Span<const double> face_rotations;
  Span<Vec2> divergence;

  CONFORMESH_HD Vec2 weighted_edge(Index h) const {
    const Index a = mesh.tail(h);
    const Index b = mesh.head(h);
    const Index g = mesh.twins[h];
    const double weight = half_cotangents[h] + (g == kNone ? 0 : half_cotangents[g]);
    const double length =
        norm(mesh.points[b] - mesh.points[a]) * std::exp((log_scale[a] + log_scale[b]) / 2);
    // Both ends read the same half of the edge, so that their terms cancel exactly.
    const Index read = greater(g, h);
    const double direction = face_rotations[read / 3] + side_directions[read];
    return (read == h ? weight : -weight) * length * Vec2{std::cos(direction), std::sin(direction)};
  }

  CONFORMESH_HD void operator()(Index v) const {
    Vec2 sum{0, 0};
    Index h = first[v];
    do {
      sum += -weighted_edge(h);
      if (mesh.turn(h) == kNone) sum += weighted_edge(previous_edge(h));
      h = mesh.turn(h);
    } while (h != first[v] && h != kNone);
    divergence[v] = sum;
  }
};
CONFORMESH_KERNEL(EdgeDivergence);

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

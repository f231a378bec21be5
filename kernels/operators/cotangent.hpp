// The cotangent Laplacian of a mesh (Pinkall and Polthier 1993), one row per vertex.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/solve/graph.hpp"
#include "kernels/solve/sort_row.hpp"

namespace conformesh::kernels {

/// A face's height counts as at least this share of its longest side. That scales the face's whole
/// matrix, which stays semi-definite; clamping its angles one by one would not.
inline constexpr double kThinnestFace = 1e-5;

template <class Real>
struct HalfCotangents {
  MeshSpans mesh;
  Span<Real> weights;

  CONFORMESH_HD void operator()(Index face) const {
    const Index h = 3 * face;
    const Vec3 a = mesh.points[mesh.corners[h]];
    const Vec3 b = mesh.points[mesh.corners[h + 1]];
    const Vec3 c = mesh.points[mesh.corners[h + 2]];
    const Vec3 ab = b - a;
    const Vec3 bc = c - b;
    const Vec3 ca = a - c;
    const double longest2 = greater(norm2(ab), greater(norm2(bc), norm2(ca)));
    const double twice_area = greater(norm(cross(ab, bc)), kThinnestFace * longest2);
    const double scale = twice_area > 0 ? -0.5 / twice_area : 0;
    weights[h] = static_cast<Real>(scale * dot(bc, ca));
    weights[h + 1] = static_cast<Real>(scale * dot(ca, ab));
    weights[h + 2] = static_cast<Real>(scale * dot(ab, bc));
  }
};
CONFORMESH_KERNEL(HalfCotangents<double>);
CONFORMESH_KERNEL(HalfCotangents<float>);

/// The edges at each vertex of a manifold mesh.
struct VertexFans {
  MeshSpans mesh;
  Span<const Index> first;  ///< From first_half_edges().

  /// Calls visit(neighbour, h, g) with the edge's half-edges, of which g may be kNone.
  template <class Visit>
  CONFORMESH_HD void for_each_edge(Index vertex, const Visit& visit) const {
    const Index start = first[vertex];
    if (start == kNone) return;
    if (mesh.twins[start] == kNone) visit(mesh.head(start), start, kNone);
    Index h = start;
    do {
      const Index incoming = previous_edge(h);
      h = mesh.twins[incoming];
      visit(mesh.corners[incoming], incoming, h);
    } while (h != start && h != kNone);
  }
};

struct CountFanEntries {
  VertexFans fans;
  Index diagonal_entries;
  Span<Index> counts;

  CONFORMESH_HD void operator()(Index i) const {
    Index count = diagonal_entries;
    fans.for_each_edge(i, [&](Index, Index, Index) { ++count; });
    counts[i] = count;
  }
};
CONFORMESH_KERNEL(CountFanEntries);

struct FillFanRows {
  VertexFans fans;
  Span<const double> weights;
  Span<const Index> offsets;
  Span<Index> columns;
  Span<double> values;

  CONFORMESH_HD void operator()(Index i) const {
    Index slot = offsets[i];
    double diagonal = 0;
    fans.for_each_edge(i, [&](Index j, Index h, Index g) {
      const double weight = weights[h] + (g == kNone ? 0 : weights[g]);
      columns[slot] = j;
      values[slot++] = -weight;
      diagonal += weight;
    });
    columns[slot] = i;
    values[slot] = diagonal;
    sort_row(columns, values, offsets[i], slot + 1);
  }
};
CONFORMESH_KERNEL(FillFanRows);

struct ListPositiveFanEdges {
  VertexFans fans;
  Span<const float> weights;
  float least_weight;
  GraphOutput graph;

  CONFORMESH_HD void operator()(Index i) const {
    Index slot = graph.offsets[i];
    fans.for_each_edge(i, [&](Index j, Index h, Index g) {
      graph.neighbours[slot] = j;
      graph.weights[slot++] = greater(weights[h] + (g == kNone ? 0 : weights[g]), least_weight);
    });
    graph.excess[i] = 0;
  }
};
CONFORMESH_KERNEL(ListPositiveFanEdges);

}  // namespace conformesh::kernels

// Ties a lattice to the mesh inside it; see src/maps/lattice/shell.hpp.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/lattice/lattice.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh {

struct ShellSpans {
  LatticeSpans lattice;
  MeshSpans mesh;
  Span<const Index> first_half_edges;
  Span<const Index> anchors;

  /// Walks the mesh from one vertex to another, nearer with every edge, and calls visit(half-edge)
  /// on the way; against a boundary edge it is kNone. Returns whether it arrived, which it does not
  /// between sheets that are close in space only.
  template <class Visit>
  CONFORMESH_HD bool walk(Index from, Index to, const Visit& visit) const {
    const Vec3 goal = mesh.points[to];
    double distance2 = norm2(mesh.points[from] - goal);
    while (from != to) {
      const Index first = first_half_edges[from];
      Index next = kNone;
      Index taken = kNone;
      const auto offer = [&](Index vertex, Index h) {
        const double offered = vertex == to ? -1 : norm2(mesh.points[vertex] - goal);
        if (!(offered < distance2)) return;
        distance2 = offered;
        next = vertex;
        taken = h;
      };
      Index h = first;
      do {
        offer(mesh.head(h), h);
        if (mesh.turn(h) == kNone) offer(mesh.apex(h), kNone);
        h = mesh.turn(h);
      } while (h != first && h != kNone);
      if (next == kNone) return false;
      visit(taken);
      from = next;
    }
    return true;
  }

  CONFORMESH_HD bool are_joined(Index a, Index b) const {
    return walk(a, b, [](Index) {}) || walk(b, a, [](Index) {});
  }
};

/// The share of its weight that an edge or a cell's corner keeps if it is on another sheet. It is
/// not zero, so that the lattice stays connected and every point has a value.
inline constexpr double kOtherSheet = 1e-7;

}  // namespace conformesh

namespace conformesh::kernels {

/// Finds each lattice vertex's anchor, and its height over the tangent plane at its nearest sample.
struct AnchorSites {
  MeshSpans mesh;
  Span<const Vec3> vertex_normals;
  Span<const Vec3> samples;  ///< The mesh's vertices come first.
  Span<const Index> sample_faces;
  Span<const Vec3> positions;
  Span<const Index> nearest_samples;
  Span<Index> anchors;
  Span<double> heights;

  CONFORMESH_HD void operator()(Index i) const {
    const Index sample = nearest_samples[i];
    const Vec3 offset = positions[i] - samples[sample];
    if (sample < mesh.points.size) {
      anchors[i] = sample;
      heights[i] = dot(offset, vertex_normals[sample]);
      return;
    }
    const Index first = 3 * sample_faces[sample - mesh.points.size];
    Index anchor = mesh.tail(first);
    for (Index h = first + 1; h < first + 3; ++h) {
      if (norm2(mesh.points[mesh.tail(h)] - positions[i]) <
          norm2(mesh.points[anchor] - positions[i])) {
        anchor = mesh.tail(h);
      }
    }
    anchors[i] = anchor;
    heights[i] = dot(
        offset, normalized(area_normal(mesh.points[mesh.tail(first)], mesh.points[mesh.head(first)],
                                       mesh.points[mesh.apex(first)])));
  }
};
CONFORMESH_KERNEL(AnchorSites);

/// A lattice vertex overhangs if it is outside the nearer of the boundary edges at its anchor.
struct FindOverhangs {
  ShellSpans shell;
  Span<const Vec3> vertex_normals;
  Span<Index> overhangs;

  CONFORMESH_HD void operator()(Index i) const {
    const MeshSpans& mesh = shell.mesh;
    const Index anchor = shell.anchors[i];
    const Index leaving = shell.first_half_edges[anchor];
    overhangs[i] = kNone;
    if (mesh.twins[leaving] != kNone) return;
    Index last = leaving;
    while (mesh.turn(last) != kNone) last = mesh.turn(last);

    const Vec3 offset = shell.lattice.grid.position(shell.lattice.sites[i]) - mesh.points[anchor];
    const Vec3 ahead = normalized(mesh.points[mesh.head(leaving)] - mesh.points[anchor]);
    const Vec3 behind = normalized(mesh.points[mesh.apex(last)] - mesh.points[anchor]);
    const bool is_ahead = dot(offset, ahead) > dot(offset, behind);
    const Vec3 outward = cross(is_ahead ? ahead : -behind, vertex_normals[anchor]);
    if (dot(offset, outward) > 0) overhangs[i] = is_ahead ? leaving : previous_edge(last);
  }
};
CONFORMESH_KERNEL(FindOverhangs);

struct CountShellEntries {
  LatticeSpans lattice;
  Span<Index> counts;

  CONFORMESH_HD void operator()(Index i) const {
    Index count = 1;
    for (int d = 0; d < kDirections; ++d) count += lattice.neighbour(i, d) != kNone;
    counts[i] = count;
  }
};
CONFORMESH_KERNEL(CountShellEntries);

/// The paper gives every edge the weight 1, which leaves |mu| near 0.035 from the staircase at the
/// shell's faces, however many points there are. Here weights fade out with the height instead.
struct WeighShell {
  ShellSpans shell;
  Span<const double> heights;
  Span<const Index> overhangs;
  double epsilon;
  Span<const Index> offsets;
  Span<Index> columns;
  Span<double> values;

  CONFORMESH_HD void operator()(Index i) const {
    Index slot = offsets[i];
    Index diagonal = 0;
    double total = 0;
    for (int d = 0; d < kDirections; ++d) {
      if (d == kPlusX) diagonal = slot++;
      const Index j = shell.lattice.neighbour(i, d);
      if (j == kNone) continue;
      const double w = weight(i, j);
      columns[slot] = j;
      values[slot++] = -w;
      total += w;
    }
    columns[diagonal] = i;
    values[diagonal] = total;
  }

  CONFORMESH_HD double weight(Index i, Index j) const {
    constexpr double kFloor = 1e-3;
    if (!shell.are_joined(shell.anchors[i], shell.anchors[j])) return kOtherSheet;
    if (overhangs[i] != kNone && overhangs[j] != kNone) return kFloor;
    const double height = 0.5 * (heights[i] + heights[j]) / (0.9 * epsilon);
    return square(greater(1 - square(height), 0.0)) + kFloor;
  }
};
CONFORMESH_KERNEL(WeighShell);

/// Trilinear interpolation at the mesh's vertices.
template <class Value>
struct InterpolateShell {
  ShellSpans shell;
  Span<const Value> values;
  Span<Value> out;

  CONFORMESH_HD void operator()(Index v) const {
    Value sum{};
    double total = 0;
    shell.lattice.for_each_corner(shell.mesh.points[v], [&](Index corner, double weight) {
      if (!shell.are_joined(v, shell.anchors[corner])) weight *= kOtherSheet;
      sum += weight * values[corner];
      total += weight;
    });
    out[v] = sum / total;
  }
};
CONFORMESH_KERNEL(InterpolateShell<double>);
CONFORMESH_KERNEL(InterpolateShell<Vec3>);

}  // namespace conformesh::kernels

// The MLS Laplace-Beltrami operator of Choi, Ho and Lui 2016, section 6.1, as rows of fixed length.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/operators/mls_fit.hpp"
#include "kernels/operators/vector_steps.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh::kernels {

/// Drops the neighbours that face the other way: they lie across a gap, or behind a thin part.
struct DropOpposedNeighbours {
  Span<const Vec3> normals;
  Span<Index> neighbours;

  CONFORMESH_HD void operator()(Index i) const {
    const Span<Index> row = neighbours.subspan(std::int64_t{i} * kMlsNeighbours, kMlsNeighbours);
    int kept = 0;
    for (int slot = 0; slot < kMlsNeighbours && row[slot] != kNone; ++slot) {
      if (dot(normals[i], normals[row[slot]]) > 0) row[kept++] = row[slot];
    }
    while (kept < kMlsNeighbours) row[kept++] = kNone;
  }
};
CONFORMESH_KERNEL(DropOpposedNeighbours);

/// A row's weights are multiplied by the vertex's area, as in a stiffness matrix. It is `sound`
/// unless the fit is rank-deficient, or negative weights rival the positive ones.
struct MlsLaplacianRows {
  static constexpr double kMostNegative = 0.9;
  MlsCloud cloud;
  MeshSpans mesh;
  Span<const Index> first_half_edges;
  Span<double> weights;
  Span<double> areas;
  Span<std::uint8_t> sound;

  CONFORMESH_HD void operator()(Index i) const {
    const Index first = first_half_edges[i];
    double area = 0;
    for (Index h = first; h != kNone; h = mesh.turn(h) == first ? kNone : mesh.turn(h)) {
      const Vec3 head = mesh.points[mesh.head(h)], apex = mesh.points[mesh.apex(h)];
      area += norm(area_normal(mesh.points[i], head, apex)) / 6;
    }
    const MlsFit fit(cloud, i);
    double positive = 0, negative = 0;
    fit.stencil(laplace_beltrami_of_graph(fit.height()), [&](int slot, double w) {
      if (slot == 0) return;
      weights[std::int64_t{i} * kMlsNeighbours + slot - 1] = area * w;
      (w > 0 ? positive : negative) += w;
    });
    areas[i] = area;
    sound[i] = fit.has_full_rank() && -negative < kMostNegative * positive;
  }
};
CONFORMESH_KERNEL(MlsLaplacianRows);

/// Minus the area times the Laplacian. Rows that are not sound are the cotangent Laplacian's, and
/// the others take the share `blend` of it.
struct MlsLaplacianSpans {
  Span<const Index> neighbours;
  Span<const double> weights;
  Span<const std::uint8_t> sound;
  CsrSpans cotangent;
  double blend;

  /// Calls visit(j, w) for the terms w (x_i - x_j) of row i.
  template <class Visit>
  CONFORMESH_HD void for_each(Index i, const Visit& visit) const {
    const double share = sound[i] != 0 ? blend : 1;
    if (share < 1) {
      const std::int64_t first = std::int64_t{i} * kMlsNeighbours;
      for (std::int64_t at = first; at < first + kMlsNeighbours && neighbours[at] != kNone; ++at) {
        visit(neighbours[at], (1 - share) * weights[at]);
      }
    }
    if (share == 0) return;
    for (Index at = cotangent.offsets[i]; at < cotangent.offsets[i + 1]; ++at) {
      if (cotangent.columns[at] != i) visit(cotangent.columns[at], -share * cotangent.values[at]);
    }
  }
};

struct ApplyMlsLaplacian {
  MlsLaplacianSpans rows;
  Span<const Vec2> in;
  Span<Vec2> out;

  CONFORMESH_HD void operator()(Index i) const {
    Vec2 sum{0, 0};
    rows.for_each(i, [&](Index j, double w) { sum += w * (in[i] - in[j]); });
    out[i] = sum;
  }
};
CONFORMESH_KERNEL(ApplyMlsLaplacian);

struct MlsLaplacianSteps {
  MlsLaplacianSpans rows;
  Span<double> steps;

  CONFORMESH_HD void operator()(Index i) const {
    double diagonal = 0, others = 0;
    rows.for_each(i, [&](Index, double w) {
      diagonal += w;
      others += std::fabs(w);
    });
    steps[i] = jacobi_step(diagonal + others);
  }
};
CONFORMESH_KERNEL(MlsLaplacianSteps);

struct ClearMlsRows {
  Span<const Index> rows;
  Span<Vec2> values;
  CONFORMESH_HD void operator()(Index i) const { values[rows[i]] = {0, 0}; }
};
CONFORMESH_KERNEL(ClearMlsRows);

}  // namespace conformesh::kernels

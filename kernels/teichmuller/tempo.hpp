// The steps of Algorithm 2 of Meng, Choi and Lui 2016, on stored MLS stencils of a planar cloud.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/operators/vector_steps.hpp"
#include "kernels/solve/csr.hpp"
#include "kernels/teichmuller/linear_beltrami.hpp"

namespace conformesh {

/// The first and second derivatives of a map into the plane.
struct MapJet {
  Vec2 x{0, 0}, y{0, 0}, xx{0, 0}, xy{0, 0}, yy{0, 0};
};

/// A Jet in single precision, which halves the memory traffic of the solver.
struct JetWeights {
  float x, y, xx, xy, yy;
};

struct TempoStencils {
  Span<const Index> neighbours;
  Span<const JetWeights> weights;  ///< For each neighbour, of its value minus the centre's.

  template <class Visit>
  CONFORMESH_HD void for_each(Index i, const Visit& visit) const {
    const std::int64_t first = std::int64_t{i} * kMlsNeighbours;
    for (std::int64_t at = first; at < first + kMlsNeighbours && neighbours[at] != kNone; ++at) {
      visit(neighbours[at], weights[at]);
    }
  }

  CONFORMESH_HD MapJet derivatives(Index i, Span<const Vec2> image) const {
    MapJet f;
    for_each(i, [&](Index j, const JetWeights& w) {
      const Vec2 step = image[j] - image[i];
      f.x += w.x * step;
      f.y += w.y * step;
      f.xx += w.xx * step;
      f.xy += w.xy * step;
      f.yy += w.yy * step;
    });
    return f;
  }
};

/// What the hybrid system needs at one point.
struct TempoPoint {
  double area;
  bool collocated;  ///< Whether the second-order term comes from MLS, or from the mesh.
};

namespace kernels {

/// The paper takes the mesh's row on the boundary. So do the neighbours of the boundary and of
/// landmarks here, which MLS ties to them so loosely that the map folds, and a point whose stencil
/// has the wrong sign at its centre.
struct MakeTempoStencils {
  MlsCloud cloud;
  MeshSpans mesh;
  Span<const Index> first_half_edges;
  Span<const BeltramiVertex> vertices;
  Span<JetWeights> weights;
  Span<TempoPoint> points;

  CONFORMESH_HD void operator()(Index i) const {
    const MlsFit fit(cloud, i);
    JetWeights centre{};
    const auto at = [&](int slot) -> JetWeights& {
      return slot == 0 ? centre : weights[std::int64_t{i} * kMlsNeighbours + slot - 1];
    };
    fit.stencil({1, 0, 0, 0, 0}, [&](int slot, double w) { at(slot).x = w; });
    fit.stencil({0, 1, 0, 0, 0}, [&](int slot, double w) { at(slot).y = w; });
    fit.stencil({0, 0, 1, 0, 0}, [&](int slot, double w) { at(slot).xx = w; });
    fit.stencil({0, 0, 0, 1, 0}, [&](int slot, double w) { at(slot).xy = w; });
    fit.stencil({0, 0, 0, 0, 1}, [&](int slot, double w) { at(slot).yy = w; });

    const Index first = first_half_edges[i];
    double area = 0;
    bool inner = mesh.twins[first] != kNone;
    for (Index h = first; h != kNone; h = mesh.turn(h) == first ? kNone : mesh.turn(h)) {
      area += PlanarFace(mesh, h / 3).area() / 3;
      inner = inner && vertices[mesh.head(h)].free == Vec2{1, 1};
    }
    const bool definite = centre.xx < 0 && centre.xx * centre.yy > square(centre.xy);
    points[i] = {area, inner && fit.has_full_rank() && definite};
  }
};
CONFORMESH_KERNEL(MakeTempoStencils);

/// Notes the direction of mu, and sums |mu| and 1 over the points where |mu| < 1 (equation 6.24).
struct TempoDirections {
  TempoStencils stencils;
  Span<const Vec2> image;
  Span<Vec2> directions;

  CONFORMESH_HD Sum<2> operator()(Index i) const {
    const MapJet f = stencils.derivatives(i, image);
    const Vec2 mu = beltrami_of_derivatives(f.x, f.y);
    const double size = norm(mu);
    directions[i] = size > 0 ? mu / size : Vec2{1, 0};
    return size < 1 ? Sum<2>{{size, 1}} : Sum<2>{};
  }
};
CONFORMESH_KERNEL(TempoDirections);

/// Equations 6.27 and 6.28. The Laplacian itself would not smooth the directions, so each moves
/// half way to its neighbours' mean with the Laplacian's weights.
struct TempoCoefficient {
  TempoStencils stencils;
  Span<const Vec2> directions;
  double k;
  Span<Vec2> sigma;
  Span<BeltramiTensor> tensors;

  CONFORMESH_HD void operator()(Index i) const {
    Vec2 sum{0, 0};
    stencils.for_each(i, [&](Index j, const JetWeights& w) {
      sum += greater(w.xx + w.yy, 0.0F) * (directions[i] + directions[j]);
    });
    sigma[i] = k * (norm2(sum) > 0 ? sum / norm(sum) : directions[i]);
    tensors[i] = BeltramiTensor::of(sigma[i]);
  }
};
CONFORMESH_KERNEL(TempoCoefficient);

struct SumSquaredMoves {
  Span<const Vec2> from, to;
  CONFORMESH_HD Sum<1> operator()(Index i) const { return {{norm2(to[i] - from[i])}}; }
};
CONFORMESH_KERNEL(SumSquaredMoves);

struct TempoDivergence {
  TempoStencils stencils;
  Span<const BeltramiTensor> tensors;
  Span<Vec2> divergence;

  CONFORMESH_HD void operator()(Index i) const {
    Vec2 sum{0, 0};
    stencils.for_each(i, [&](Index j, const JetWeights& w) {
      sum += tensors[j] * Vec2{w.x, w.y} - tensors[i] * Vec2{w.x, w.y};
    });
    divergence[i] = sum;
  }
};
CONFORMESH_KERNEL(TempoDivergence);

/// Jacobi steps for the hybrid system, from its terms of second order.
struct TempoSteps {
  TempoStencils stencils;
  Span<const TempoPoint> points;
  Span<const BeltramiTensor> tensors;
  CsrSpans stiffness;
  Span<double> steps;

  CONFORMESH_HD void operator()(Index i) const {
    double diagonal = 0, others = 0;
    if (points[i].collocated) {
      const BeltramiTensor a = tensors[i];
      stencils.for_each(i, [&](Index, const JetWeights& w) {
        const double entry = points[i].area * (a.xx * w.xx + 2 * a.xy * w.xy + a.yy * w.yy);
        diagonal += entry;
        others += std::fabs(entry);
      });
    } else {
      for (Index at = stiffness.offsets[i]; at < stiffness.offsets[i + 1]; ++at) {
        others += std::fabs(stiffness.values[at]);
      }
    }
    steps[i] = jacobi_step(diagonal + others);
  }
};
CONFORMESH_KERNEL(TempoSteps);

/// The hybrid system M1 + gamma M2 (equation 6.5), with each row times -area / gamma. That makes
/// it the stiffness matrix up to terms of lower order, so that its multigrid preconditions it.
struct ApplyTempoHybrid {
  TempoStencils stencils;
  Span<const TempoPoint> points;
  Span<const BeltramiVertex> vertices;
  Span<const BeltramiTensor> tensors;
  Span<const Vec2> divergence;
  CsrSpans stiffness;
  double gamma;
  Span<const Vec2> image;
  Span<Vec2> out;

  CONFORMESH_HD void operator()(Index i) const {
    const MapJet f = stencils.derivatives(i, image);
    const BeltramiTensor a = tensors[i];
    const Vec2 first_order = a * Vec2{f.x.x, f.y.x} + Vec2{-f.y.y, f.x.y};
    Vec2 row = -(points[i].area / gamma) * first_order;
    if (points[i].collocated) {
      row += -points[i].area * (divergence[i].x * f.x + divergence[i].y * f.y + a.xx * f.xx +
                                2 * a.xy * f.xy + a.yy * f.yy);
    } else {
      for (Index at = stiffness.offsets[i]; at < stiffness.offsets[i + 1]; ++at) {
        row += stiffness.values[at] * image[stiffness.columns[at]];
      }
    }
    out[i] = vertices[i].mask(row);
  }
};
CONFORMESH_KERNEL(ApplyTempoHybrid);

}  // namespace kernels
}  // namespace conformesh

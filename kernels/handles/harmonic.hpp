// The Dirichlet energy of a graph's atlas and its derivatives. The weight of an edge is minus its
// entry in the Laplacian.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/handles/motion.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh::kernels {

struct GraphSteps {
  CsrSpans laplacian;
  Span<const Motion> steps;

  /// Calls visit(neighbour, weight, step) for each edge out of vertex i.
  template <class Visit>
  CONFORMESH_HD void for_each_edge(Index i, const Visit& visit) const {
    for (Index k = laplacian.offsets[i]; k < laplacian.offsets[i + 1]; ++k) {
      if (laplacian.columns[k] != i) visit(laplacian.columns[k], -laplacian.values[k], steps[k]);
    }
  }

  /// The same for the edges of positive weight, which keep the hyperbolic energy convex.
  template <class Visit>
  CONFORMESH_HD void for_each_spring(Index i, const Visit& visit) const {
    for (Index k = laplacian.offsets[i]; k < laplacian.offsets[i + 1]; ++k) {
      if (laplacian.values[k] < 0) visit(laplacian.columns[k], -laplacian.values[k], steps[k]);
    }
  }
};

// In the plane, steps are translations.

struct FlatPull {
  GraphSteps graph;
  Span<Vec2> pull;

  CONFORMESH_HD void operator()(Index i) const {
    Vec2 sum{0, 0};
    graph.for_each_edge(i, [&](Index, double weight, Motion step) { sum += weight * step.b; });
    pull[i] = sum;
  }
};
CONFORMESH_KERNEL(FlatPull);

/// The sums over edges of w du du, w du dv and w dv dv, once the vertices have moved.
struct PeriodGram {
  GraphSteps graph;
  Span<const Vec2> moves;

  CONFORMESH_HD Sum<3> operator()(Index i) const {
    Sum<3> gram;
    graph.for_each_edge(i, [&](Index j, double weight, Motion step) {
      const Vec2 d = step.b + moves[j] - moves[i];
      gram.combine({{weight / 2 * d.x * d.x, weight / 2 * d.x * d.y, weight / 2 * d.y * d.y}});
    });
    return gram;
  }
};
CONFORMESH_KERNEL(PeriodGram);

struct MovesAsShifts {
  Span<const Vec2> moves;
  Span<Motion> shifts;
  CONFORMESH_HD void operator()(Index i) const { shifts[i] = {{1, 0}, moves[i]}; }
};
CONFORMESH_KERNEL(MovesAsShifts);

/// Sends the translations (1, 0) and (0, 1) to `u` and `v`.
struct MapTranslations {
  Vec2 u, v;
  Span<Motion> steps;

  CONFORMESH_HD void operator()(Index h) const { steps[h].b = steps[h].b.x * u + steps[h].b.y * v; }
};
CONFORMESH_KERNEL(MapTranslations);

// In the disk, an edge with the step (a, b) has the energy w (cosh d - 1) = 2 w |b|^2. If its tail
// moves by the tangent vector x and its head by y, that changes by
//   -2 w Re(conj(ab) x) + ... + w (cosh d (|x|^2 + |y|^2) / 2 - Re(a^2 y conj x + conj(b)^2 x y)).

/// A motion that agrees with the exponential map at the origin to second order.
CONFORMESH_HD inline Motion along_tangent(Vec2 tangent) {
  return {{std::sqrt(1 + norm2(tangent) / 4), 0}, tangent / 2};
}

/// Sets the negative gradient and the Hessian's diagonal.
struct HyperbolicPull {
  GraphSteps graph;
  Span<Vec2> pull;
  Span<double> stiffness;

  CONFORMESH_HD void operator()(Index i) const {
    Vec2 sum{0, 0};
    double diagonal = 1e-12;
    graph.for_each_spring(i, [&](Index, double weight, Motion step) {
      sum += (2 * weight) * complex_product(step.a, step.b);
      diagonal += weight * (1 + 2 * norm2(step.b));
    });
    pull[i] = sum;
    stiffness[i] = diagonal;
  }
};
CONFORMESH_KERNEL(HyperbolicPull);

struct HyperbolicHessian {
  GraphSteps graph;
  Span<const double> stiffness;
  Span<const Vec2> in;
  Span<Vec2> out;

  CONFORMESH_HD void operator()(Index i) const {
    Vec2 sum = stiffness[i] * in[i];
    graph.for_each_spring(i, [&](Index j, double weight, Motion step) {
      sum += -weight * (complex_product(complex_product(step.a, step.a), in[j]) +
                        complex_product(complex_product(step.b, step.b), conjugate(in[j])));
    });
    out[i] = sum;
  }
};
CONFORMESH_KERNEL(HyperbolicHessian);

struct DivideByStiffness {
  Span<const double> stiffness;
  Span<const Vec2> in;
  Span<Vec2> out;
  CONFORMESH_HD void operator()(Index i) const { out[i] = in[i] / stiffness[i]; }
};
CONFORMESH_KERNEL(DivideByStiffness);

/// The energy if each vertex moved by `fraction` times its tangent.
struct HyperbolicEnergy {
  GraphSteps graph;
  Span<const Vec2> tangents;
  double fraction;

  CONFORMESH_HD Sum<1> operator()(Index i) const {
    const Motion shift = along_tangent(fraction * tangents[i]);
    double energy = 0;
    graph.for_each_spring(i, [&](Index j, double weight, Motion step) {
      if (j < i) return;
      const Motion moved = hyperbolic().shifted(shift, step, along_tangent(fraction * tangents[j]));
      energy += 2 * weight * norm2(moved.b);
    });
    return {{energy}};
  }
};
CONFORMESH_KERNEL(HyperbolicEnergy);

/// Makes that move, and adds it to `shifts`.
struct MoveAlongTangents {
  CsrSpans laplacian;
  Span<const Vec2> tangents;
  double fraction;
  Span<Motion> steps;
  Span<Motion> shifts;

  CONFORMESH_HD void operator()(Index i) const {
    const Motion shift = along_tangent(fraction * tangents[i]);
    for (Index k = laplacian.offsets[i]; k < laplacian.offsets[i + 1]; ++k) {
      const Motion other = along_tangent(fraction * tangents[laplacian.columns[k]]);
      steps[k] = hyperbolic().shifted(shift, steps[k], other);
    }
    shifts[i] = hyperbolic().compose(shifts[i], shift);
  }
};
CONFORMESH_KERNEL(MoveAlongTangents);

}  // namespace conformesh::kernels

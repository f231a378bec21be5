// Conjugate gradients for maps into the plane, fused and in single precision.
#pragma once

#include "kernels/core/vec.hpp"
#include "kernels/solve/graph.hpp"
#include "kernels/solve/krylov.hpp"

namespace conformesh::kernels {

CONFORMESH_HD inline Sum<1> row_dot(Lanes<float> a, Lanes<float> b) {
  return {{a.x * b.x + a.y * b.y}};
}

/// Prepares the first cycle. Returns r' S r.
struct StartPlaneSolve {
  Span<const float> smoother;
  Span<const float> r;
  Span<float> start;

  CONFORMESH_HD Sum<1> operator()(Index i) const {
    const Lanes<float> residual = load_row<2, float>(r, i);
    store_row<2>(start, i, residual * smoother[i]);
    return row_dot(residual, residual * smoother[i]);
  }
};
CONFORMESH_KERNEL(StartPlaneSolve);

struct PlaneDot {
  Span<const float> a;
  Span<const float> b;

  CONFORMESH_HD Sum<1> operator()(Index i) const {
    return row_dot(load_row<2, float>(a, i), load_row<2, float>(b, i));
  }
};
CONFORMESH_KERNEL(PlaneDot);

struct PlaneDirection {
  DeviceScalar rz;
  DeviceScalar previous_rz;
  Span<const float> z;
  Span<float> p;

  CONFORMESH_HD void operator()(Index i) const {
    const auto beta = static_cast<float>(ratio_of(rz, previous_rz));
    store_row<2>(p, i, load_row<2, float>(z, i) + load_row<2, float>(p, i) * beta);
  }
};
CONFORMESH_KERNEL(PlaneDirection);

/// q = A p. Returns p' q.
struct PlaneProduct {
  GraphSpans graph;
  Span<const float> p;
  Span<float> q;

  CONFORMESH_HD Sum<1> operator()(Index i) const {
    const Lanes<float> product = graph.apply<2, float>(p, i);
    store_row<2>(q, i, product);
    return row_dot(load_row<2, float>(p, i), product);
  }
};
CONFORMESH_KERNEL(PlaneProduct);
Sum<1> run_tuned(const PlaneProduct& kernel, Index begin, Index end);

/// Steps along p, and replaces q = A p by the start of the next cycle. Returns r' S r.
struct PlaneStep {
  DeviceScalar rz;
  DeviceScalar pq;
  Span<const float> smoother;
  Span<const float> p;
  Span<float> q;
  Span<float> r;
  Span<Vec2> x;

  CONFORMESH_HD Sum<1> operator()(Index i) const {
    const auto step = static_cast<float>(ratio_of(rz, pq));
    const Lanes<float> residual = load_row<2, float>(r, i) - load_row<2, float>(q, i) * step;
    const Lanes<double> direction = load_row<2, double>(p, i);
    const Lanes<float> start = residual * smoother[i];
    x[i] += step * Vec2{direction.x, direction.y};
    store_row<2>(r, i, residual);
    store_row<2>(q, i, start);
    return row_dot(residual, start);
  }
};
CONFORMESH_KERNEL(PlaneStep);

}  // namespace conformesh::kernels

// The vector updates of the Krylov methods. Scalars are results of earlier reductions, read from
// device memory.
#pragma once

#include "kernels/core/reduction.hpp"

namespace conformesh::kernels {

using DeviceScalar = Span<const Sum<1>>;

/// Zero if the denominator is, which happens once a method has converged exactly.
CONFORMESH_HD inline double ratio_of(DeviceScalar numerator, DeviceScalar denominator) {
  const double below = denominator[0].value[0];
  return below == 0 ? 0 : numerator[0].value[0] / below;
}

struct DotProduct {
  Span<const double> a;
  Span<const double> b;
  CONFORMESH_HD Sum<1> operator()(Index i) const { return {{a[i] * b[i]}}; }
};
CONFORMESH_KERNEL(DotProduct);

/// Turns r = A x into b - A x, and returns |b|^2 and |r|^2.
struct FormResidual {
  Span<const double> b;
  Span<double> r;

  CONFORMESH_HD Sum<2> operator()(Index i) const {
    const double residual = b[i] - r[i];
    r[i] = residual;
    return {{b[i] * b[i], residual * residual}};
  }
};
CONFORMESH_KERNEL(FormResidual);

/// x += s p and r -= s q for q = A p and s = numerator / denominator. Returns |r|^2.
struct StepAlong {
  DeviceScalar numerator;
  DeviceScalar denominator;
  Span<const double> p;
  Span<const double> q;
  Span<double> x;
  Span<double> r;

  CONFORMESH_HD Sum<1> operator()(Index i) const {
    const double step = ratio_of(numerator, denominator);
    const double residual = r[i] - step * q[i];
    x[i] += step * p[i];
    r[i] = residual;
    return {{residual * residual}};
  }
};
CONFORMESH_KERNEL(StepAlong);

struct ConjugateDirection {
  DeviceScalar rz;
  DeviceScalar previous_rz;
  Span<const double> z;
  Span<double> p;

  CONFORMESH_HD void operator()(Index i) const { p[i] = z[i] + ratio_of(rz, previous_rz) * p[i]; }
};
CONFORMESH_KERNEL(ConjugateDirection);

/// p = r + beta (p - omega v), with omega = ts / tt and beta = rho / (shadow_v omega).
struct StabilisedDirection {
  DeviceScalar rho;
  DeviceScalar shadow_v;
  DeviceScalar ts;
  DeviceScalar tt;
  Span<const double> r;
  Span<const double> v;
  Span<double> p;

  CONFORMESH_HD void operator()(Index i) const {
    p[i] = r[i] + ratio_of(rho, shadow_v) * (ratio_of(tt, ts) * p[i] - v[i]);
  }
};
CONFORMESH_KERNEL(StabilisedDirection);

}  // namespace conformesh::kernels

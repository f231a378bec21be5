// Vector updates of the iterations around the Krylov solvers.
#pragma once

#include "kernels/core/kernel.hpp"

namespace conformesh::kernels {

struct SubtractCorrection {
  Span<const double> correction;
  Span<double> values;
  CONFORMESH_HD void operator()(Index i) const { values[i] -= correction[i]; }
};
CONFORMESH_KERNEL(SubtractCorrection);

/// The step length for a row whose entries' absolute values have this sum. It is 0.8 over the
/// diagonal if no neighbour's weight is negative, and still stable if some are.
CONFORMESH_HD inline double jacobi_step(double absolute_sum) {
  return absolute_sum > 0 ? 1.6 / absolute_sum : 0;
}

/// These two work on two interleaved columns.
struct FirstJacobiStep {
  Span<const double> steps, b;
  Span<double> x;
  CONFORMESH_HD void operator()(Index i) const { x[i] = steps[i / 2] * b[i]; }
};
CONFORMESH_KERNEL(FirstJacobiStep);

struct NextJacobiStep {
  Span<const double> steps, b, product;
  Span<double> x;
  CONFORMESH_HD void operator()(Index i) const { x[i] += steps[i / 2] * (b[i] - product[i]); }
};
CONFORMESH_KERNEL(NextJacobiStep);

}  // namespace conformesh::kernels

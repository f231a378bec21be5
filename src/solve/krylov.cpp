#include "solve/krylov.hpp"

#include <fmt/core.h>

#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "kernels/solve/krylov.hpp"
#include "solve/convergence.hpp"

namespace conformesh {
namespace {

using Scalar = Array<Sum<1>>;

void dot_into(Device& device, Span<const double> a, Span<const double> b, Scalar& result) {
  reduce_into(device, a.size, kernels::DotProduct{a, b}, result.span());
}

/// Sets r = b - A x, and x = 0 if b is zero.
Convergence start_solve(Job& job, LinearMap matrix, Span<const double> b, Span<double> x,
                        Span<double> r, SolveLimits limits) {
  matrix(x, r);
  const Sum<2> norms = reduce(job.device(), b.size, kernels::FormResidual{b, r});
  if (norms.value[0] == 0) fill(job.device(), x, 0.0);
  return {job, limits, norms.value[0], norms.value[0] == 0 ? 0 : norms.value[1]};
}

}  // namespace

bool Convergence::reached() const {
  job_.poll();
  if (!std::isfinite(residual2_) || !std::isfinite(right_side2_)) {
    throw ComputeError(
        "the linear solver met a value that is not finite; the system is singular or its input is "
        "not finite");
  }
  if (residual2_ <= limits_.tolerance * limits_.tolerance * right_side2_) return true;
  if (iterations_ < limits_.max_iterations) return false;
  throw ComputeError(fmt::format(
      "the linear solver did not converge: the residual is {:.1e} after {} iterations, and {:.1e} "
      "is needed; check that the points sample one surface densely enough",
      std::sqrt(residual2_ / right_side2_), iterations_, limits_.tolerance));
}

int conjugate_gradients(Job& job, LinearMap matrix, LinearMap preconditioner, Span<const double> b,
                        Span<double> x, SolveLimits limits) {
  Device& device = job.device();
  Array<double> r(device, b.size);
  Array<double> p(device, b.size);
  Array<double> q(device, b.size);
  const Span<double> z = q;
  Scalar rz(device, 1);
  Scalar previous_rz(device, 1);
  Scalar pq(device, 1);

  Convergence convergence = start_solve(job, matrix, b, x, r, limits);
  while (!convergence.reached()) {
    std::swap(rz, previous_rz);
    preconditioner(r, z);
    dot_into(device, r, z, rz);
    if (convergence.iterations() == 0) {
      copy(device, z, p.span());
    } else {
      launch(device, b.size, kernels::ConjugateDirection{rz, previous_rz, z, p});
    }
    matrix(p, q);
    dot_into(device, p, q, pq);
    convergence.record(reduce(device, b.size, kernels::StepAlong{rz, pq, p, q, x, r}).value[0]);
  }
  return convergence.iterations();
}

int bicgstab(Job& job, LinearMap matrix, LinearMap preconditioner, Span<const double> b,
             Span<double> x, SolveLimits limits) {
  Device& device = job.device();
  Array<double> r(device, b.size);
  Convergence convergence = start_solve(job, matrix, b, x, r, limits);

  // The usual shadow residual, r itself, soon becomes orthogonal to everything if r is nonzero at
  // a few points only. Its preconditioned image reaches all of them.
  Array<double> shadow(device, b.size);
  preconditioner(r, shadow);
  Array<double> p = clone(device, r.span());
  Array<double> v(device, b.size);
  Array<double> t(device, b.size);
  Array<double> step(device, b.size);
  Scalar rho(device, 1);
  Scalar shadow_v(device, 1);
  Scalar ts(device, 1);
  Scalar tt(device, 1);
  Scalar unused(device, 1);

  while (!convergence.reached()) {
    dot_into(device, shadow, r, rho);
    if (convergence.iterations() > 0) {
      launch(device, b.size, kernels::StabilisedDirection{rho, shadow_v, ts, tt, r, v, p});
    }
    preconditioner(p, step);
    matrix(step, v);
    dot_into(device, shadow, v, shadow_v);
    reduce_into(device, b.size, kernels::StepAlong{rho, shadow_v, step, v, x, r}, unused.span());

    preconditioner(r, step);
    matrix(step, t);
    dot_into(device, t, r, ts);
    dot_into(device, t, t, tt);
    convergence.record(reduce(device, b.size, kernels::StepAlong{ts, tt, step, t, x, r}).value[0]);
  }
  return convergence.iterations();
}

}  // namespace conformesh

// Krylov methods over the caller's operator and preconditioner. Their scalars stay on the device,
// and an iteration waits for it once.
#pragma once

#include "device/function_ref.hpp"
#include "device/job.hpp"

namespace conformesh {

/// Queues out = A in, setting all of `out`. The two never overlap.
using LinearMap = FunctionRef<void(Span<const double> in, Span<double> out)>;

struct SolveLimits {
  double tolerance = 1e-8;  ///< Of |b - A x| / |b|, over all interleaved columns together.
  int max_iterations = 500;
};

/// Solves A x = b for symmetric positive (semi-)definite A and preconditioner, starting from the
/// given x. Returns the number of iterations; throws ComputeError if they do not converge.
int conjugate_gradients(Job& job, LinearMap matrix, LinearMap preconditioner, Span<const double> b,
                        Span<double> x, SolveLimits limits = {});

/// The same for any invertible A (van der Vorst 1992), preconditioned from the right.
int bicgstab(Job& job, LinearMap matrix, LinearMap preconditioner, Span<const double> b,
             Span<double> x, SolveLimits limits = {});

}  // namespace conformesh

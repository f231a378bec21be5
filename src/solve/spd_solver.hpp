#pragma once

#include <memory>

#include "solve/krylov.hpp"
#include "solve/sparse.hpp"

namespace conformesh {

/// Multigrid-preconditioned conjugate gradients for a symmetric positive definite matrix that
/// resembles a Laplacian: constants are its smoothest vectors. One thread may use it at a time.
///
/// A singular Laplacian (zero row sums, nothing fixed) is recognised and must be connected. The
/// mean of b is then ignored, and the solution has mean zero.
class SpdSolver {
 public:
  /// Sets up the multigrid. The matrix is borrowed and must outlive the solver. The rows listed in
  /// `fixed` are Dirichlet conditions: x keeps its value there and b is ignored.
  SpdSolver(Job& job, CsrSpans matrix, Span<const Index> fixed = {});
  SpdSolver(SpdSolver&&) noexcept;
  ~SpdSolver();

  /// Solves for `width` interleaved columns at once, starting from x, which must be set (to zero
  /// if nothing better is known). Returns the iterations; throws ComputeError unless they converge.
  int solve(Span<const double> b, Span<double> x, int width = 1, SolveLimits limits = {});

  /// The same with b = 0: the harmonic extension of the fixed values.
  int extend(Span<double> x, int width = 1, SolveLimits limits = {});

  /// Borrows a similar matrix of the same size in place of the first, and keeps the multigrid.
  void replace_matrix(CsrSpans matrix) { matrix_ = matrix; }

  /// z = one multigrid cycle on r, a symmetric approximation of the inverse. Fixed rows of r are
  /// ignored and those of z are zero.
  void precondition(Span<const double> r, Span<double> z, int width = 1);

 private:
  struct State;

  int solve_free_rows(Span<const double> b, Span<double> x, int width, SolveLimits limits);

  Job& job_;
  CsrSpans matrix_;
  std::unique_ptr<State> state_;
};

}  // namespace conformesh

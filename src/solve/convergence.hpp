#pragma once

#include "solve/krylov.hpp"

namespace conformesh {

/// The stopping rule of the iterative solvers. Norms are squared.
class Convergence {
 public:
  Convergence(Job& job, SolveLimits limits, double right_side2, double residual2)
      : job_(job), limits_(limits), right_side2_(right_side2), residual2_(residual2) {}

  /// Counts one iteration.
  void record(double residual2) {
    residual2_ = residual2;
    ++iterations_;
  }

  /// Polls the job. Throws ComputeError if the solve has broken down or used up its iterations.
  bool reached() const;

  int iterations() const { return iterations_; }

 private:
  Job& job_;
  SolveLimits limits_;
  double right_side2_;
  double residual2_;
  int iterations_ = 0;
};

}  // namespace conformesh

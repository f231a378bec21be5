// The projection of Beltrami coefficients onto those of Teichmüller maps.
#pragma once

#include "device/array.hpp"
#include "device/job.hpp"
#include "kernels/teichmuller/quadratic_differential.hpp"
#include "maps/teichmuller/matching.hpp"
#include "solve/dense.hpp"

namespace conformesh {

/// A quadratic differential phi, which stands for the coefficient k conj(phi) / |phi|.
struct Differential {
  std::vector<double> coefficients;  ///< In the rectangle's DifferentialBasis.
  double k = 0;                      ///< The mean of |phi|.
  double softness = 1;               ///< See soft_norm().
};

/// The coefficient of a differential on each face of a mesh of the rectangle.
Array<Vec2> coefficient_on(Device& device, MeshSpans mesh, const MarkedRectangle& rectangle,
                           const Differential& phi);

/// The differentials of a rectangle, integrated on one mesh of it.
class DifferentialSpace {
 public:
  DifferentialSpace(Job& job, MeshSpans mesh, const MarkedRectangle& rectangle);

  /// The mean of Re(mu phi_i) for each basis function, scaled to mean norm 1. To first order, two
  /// coefficients with the same moments move the landmarks and the modulus alike.
  std::vector<double> moments(Span<const Vec2> face_mu) const;

  /// The differential whose coefficient has these moments b, which are not all 0. It minimises the
  /// convex function k^2 / 2 - b . x; Newton's method starts from the previous answer.
  /// The Hessian costs many gradients when there are many landmarks, so it is renewed only now and
  /// then, and updated by BFGS in between. `softness` is relative to the largest moment, which is
  /// at most k.
  Differential project(const std::vector<double>& b, double softness);

 private:
  std::vector<double> unscaled_moments(Span<const Vec2> field) const;
  std::vector<double> sum_blocks(Span<const double> partial, int size) const;
  std::vector<double> scaled(std::vector<double> x) const;
  double mean_norm(const std::vector<double>& x);
  /// Halves `move` until x gains enough by it, and returns the new k.
  double search_along(std::vector<double>& move, const std::vector<double>& b, double k,
                      double decrement);
  DenseMatrix hessian(double k, const std::vector<double>& gradient);
  SampledBasis sampled() const { return {values_, shares_, size_}; }

  Job& job_;
  int size_;
  Index faces_;
  Index blocks_;
  Array<Vec2> values_;
  Array<double> shares_;
  std::vector<double> scales_;
  std::vector<double> x_;
  double softness_ = 1;
  DenseMatrix hessian_;
  int steps_on_hessian_ = 0;
  Array<Vec2> directions_;  ///< Of the differential that mean_norm() saw last, like `norms_`.
  Array<double> norms_;
  Array<double> turns_;
};

}  // namespace conformesh

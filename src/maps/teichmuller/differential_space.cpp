#include "maps/teichmuller/differential_space.hpp"

#include <algorithm>
#include <numeric>

namespace conformesh {
namespace {

constexpr int kMaxNewtonSteps = 100;
constexpr double kNewtonTolerance = 1e-8;  ///< Of the decrement over k^2, before the last step.

double inner_product_of(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Makes the matrix take `move` to the gradient's `rise` along it, and keeps it definite.
void update_by_bfgs(DenseMatrix& matrix, const std::vector<double>& move,
                    const std::vector<double>& rise) {
  std::vector<double> expected(move.size());
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.rows; ++j) expected[i] += matrix(i, j) * move[j];
  }
  const double curvature = inner_product_of(move, rise);
  const double expected_curvature = inner_product_of(move, expected);
  if (!(curvature > 1e-3 * expected_curvature && expected_curvature > 0)) return;
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.rows; ++j) {
      matrix(i, j) +=
          rise[i] * rise[j] / curvature - expected[i] * expected[j] / expected_curvature;
    }
  }
}

Array<DifferentialPole> poles_of(Device& device, const MarkedRectangle& rectangle) {
  const DifferentialBasis basis{{}, rectangle.height};
  std::vector<DifferentialPole> poles;
  for (const Vec2 landmark : rectangle.landmarks) {
    const Vec2 z = basis.upright(landmark);
    Vec2 t = rectangle_to_half_plane(z, basis.upright_height());
    // A landmark on a side has one degree of freedom, and its second function must vanish.
    if (rectangle.sides_of(landmark) != 0) t.y = 0;
    poles.push_back({t, z.y > basis.upright_height() / 2});
  }
  return upload(device, poles);
}

}  // namespace

Array<Vec2> coefficient_on(Device& device, MeshSpans mesh, const MarkedRectangle& rectangle,
                           const Differential& phi) {
  const Array<DifferentialPole> poles = poles_of(device, rectangle);
  const Array<double> coefficients = upload(device, phi.coefficients);
  Array<Vec2> mu(device, mesh.corners.size / 3);
  launch(device, mu.size(),
         kernels::TeichmullerCoefficient{
             mesh, {poles, rectangle.height}, coefficients, phi.k, phi.softness, mu});
  return mu;
}

DifferentialSpace::DifferentialSpace(Job& job, MeshSpans mesh, const MarkedRectangle& rectangle)
    : job_(job),
      size_(1 + 2 * static_cast<int>(rectangle.landmarks.size())),
      faces_(static_cast<Index>(mesh.corners.size / 3)),
      blocks_((faces_ + kernels::kDifferentialBlock - 1) / kernels::kDifferentialBlock),
      values_(job.device(), std::int64_t{faces_} * size_),
      shares_(job.device(), faces_),
      x_(size_),
      directions_(job.device(), faces_),
      norms_(job.device(), faces_),
      turns_(job.device(), values_.size()) {
  const Array<DifferentialPole> poles = poles_of(job.device(), rectangle);
  launch(job.device(), faces_,
         kernels::SampleDifferentials{mesh, {poles, rectangle.height}, values_, shares_});
  scales_ = unscaled_moments({});
  for (double& scale : scales_) scale = scale > 0 ? 1 / scale : 0;
}

std::vector<double> DifferentialSpace::sum_blocks(Span<const double> partial, int size) const {
  Array<double> total(job_.device(), size);
  launch(job_.device(), size, kernels::SumDifferentialBlocks{partial, total});
  return download(job_.device(), total);
}

std::vector<double> DifferentialSpace::unscaled_moments(Span<const Vec2> field) const {
  Array<double> partial(job_.device(), blocks_ * size_);
  launch(job_.device(), partial.size(), kernels::DifferentialMoments{sampled(), field, partial});
  return sum_blocks(partial, size_);
}

std::vector<double> DifferentialSpace::scaled(std::vector<double> x) const {
  for (int i = 0; i < size_; ++i) x[i] *= scales_[i];
  return x;
}

std::vector<double> DifferentialSpace::moments(Span<const Vec2> face_mu) const {
  return scaled(unscaled_moments(face_mu));
}

double DifferentialSpace::mean_norm(const std::vector<double>& x) {
  const Array<double> coefficients = upload(job_.device(), scaled(x));
  const kernels::CombineDifferentials combine{sampled(), coefficients, softness_, directions_,
                                              norms_};
  return reduce(job_.device(), faces_, combine).value[0];
}

DenseMatrix DifferentialSpace::hessian(double k, const std::vector<double>& gradient) {
  Device& device = job_.device();
  launch(device, faces_,
         kernels::DifferentialTurns{sampled(), directions_, norms_, softness_, turns_});
  Array<double> partial(device, std::int64_t{blocks_} * size_ * size_);
  launch(device, partial.size(), kernels::DifferentialGram{turns_, size_, faces_, partial});
  const std::vector<double> gram = sum_blocks(partial, size_ * size_);
  DenseMatrix matrix(size_, size_);
  for (int i = 0; i < size_; ++i) {
    for (int j = 0; j <= i; ++j) {
      matrix(i, j) = matrix(j, i) =
          gradient[i] * gradient[j] + k * scales_[i] * scales_[j] * gram[i * size_ + j];
    }
    matrix(i, i) += 1e-10 * (1 + matrix(i, i));
  }
  return matrix;
}

Differential DifferentialSpace::project(const std::vector<double>& b, double softness) {
  softness_ = 0;
  for (const double moment : b) softness_ = std::max(softness_, softness * std::fabs(moment));
  // b itself points downhill from 0.
  if (inner_product_of(b, x_) <= 0) x_ = b;
  double k = mean_norm(x_);
  std::vector<double> gradient = moments(directions_);
  for (int step = 0; step < kMaxNewtonSteps; ++step) {
    job_.poll();
    if (steps_on_hessian_++ % (1 + size_ / 8) == 0) hessian_ = hessian(k, gradient);
    std::vector<double> downhill = b;
    for (int i = 0; i < size_; ++i) downhill[i] -= k * gradient[i];
    std::vector<double> move = solve_dense(hessian_, downhill);
    const double decrement = inner_product_of(downhill, move);
    k = search_along(move, b, k, decrement);
    if (decrement < kNewtonTolerance * k * k) break;

    gradient = moments(directions_);
    std::vector<double> rise = downhill;
    for (int i = 0; i < size_; ++i) rise[i] += k * gradient[i] - b[i];
    update_by_bfgs(hessian_, move, rise);
  }
  return {scaled(x_), k, softness_};
}

double DifferentialSpace::search_along(std::vector<double>& move, const std::vector<double>& b,
                                       double k, double decrement) {
  const std::vector<double> start = x_;
  const double before = k * k / 2 - inner_product_of(b, x_);
  for (int halvings = 0; halvings < 20; ++halvings) {
    for (int i = 0; i < size_; ++i) {
      if (halvings > 0) move[i] /= 2;
      x_[i] = start[i] + move[i];
    }
    k = mean_norm(x_);
    const double gain = before - (k * k / 2 - inner_product_of(b, x_));
    if (gain >= 0.1 * std::ldexp(decrement, -halvings) - 1e-13 * k * k) break;
  }
  return k;
}

}  // namespace conformesh

// With the map as complex numbers the system is Hermitian, and half the size of the real one.
#include "maps/flat/conformal_energy.hpp"

#include <Eigen/SparseCholesky>
#include <complex>

#include "conformesh/error.hpp"

namespace conformesh {
namespace {

/// The rows of the free vertices. Terms in pinned vertices go to the right-hand side.
class PinnedSystem {
 public:
  using Scalar = std::complex<double>;

  PinnedSystem(Index size, const std::vector<Pin>& pins)
      : is_pinned_(size), diagonal_(size), right_side_(size) {
    for (const Pin& pin : pins) {
      is_pinned_[pin.vertex] = true;
      right_side_[pin.vertex] = {pin.image.x, pin.image.y};
    }
  }

  void add_spring(Index a, Index b, double weight) {
    diagonal_[a] += weight;
    diagonal_[b] += weight;
    add_pair(a, b, -weight);
  }

  /// Adds `value` at (a, b) and its conjugate at (b, a).
  void add_pair(Index a, Index b, Scalar value) {
    if (a < b) {
      std::swap(a, b);
      value = std::conj(value);
    }
    if (!is_pinned_[a] && !is_pinned_[b]) lower_.emplace_back(a, b, value);
    if (!is_pinned_[a] && is_pinned_[b]) right_side_[a] -= value * right_side_[b];
    if (is_pinned_[a] && !is_pinned_[b]) right_side_[b] -= std::conj(value) * right_side_[a];
  }

  std::vector<Vec2> solve() {
    const auto n = static_cast<Index>(diagonal_.size());
    for (Index v = 0; v < n; ++v) lower_.emplace_back(v, v, is_pinned_[v] ? 1.0 : diagonal_[v]);
    Eigen::SparseMatrix<Scalar> matrix(n, n);
    matrix.setFromTriplets(lower_.begin(), lower_.end());
    lower_ = {};
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<Scalar>> factors(matrix);

    std::vector<Vec2> image(n, Vec2{HUGE_VAL, HUGE_VAL});
    if (factors.info() == Eigen::Success) {
      const Eigen::VectorXcd x = factors.solve(Eigen::VectorXcd::Map(right_side_.data(), n));
      for (Index v = 0; v < n; ++v) image[v] = {x[v].real(), x[v].imag()};
    }
    return image;
  }

 private:
  std::vector<bool> is_pinned_;
  std::vector<double> diagonal_;
  std::vector<Scalar> right_side_;
  std::vector<Eigen::Triplet<Scalar>> lower_;
};

}  // namespace

std::vector<Vec2> solve_conformal_energy(Index vertex_count, const std::vector<WeightedFace>& faces,
                                         const std::vector<Loop>& loops,
                                         const std::vector<Pin>& pins) {
  PinnedSystem system(vertex_count, pins);
  for (const WeightedFace& face : faces) {
    for (int k = 0; k < 3; ++k) {
      system.add_spring(face.corner[(k + 1) % 3], face.corner[(k + 2) % 3], face.weight[k]);
    }
  }
  for (const Loop& loop : loops) {
    for (Index k = 0; k < std::ssize(loop); ++k)
      system.add_pair(loop[k], cyclic(loop, k + 1), {0, 0.5});
  }
  std::vector<Vec2> image = system.solve();
  for (const Vec2 z : image) {
    if (std::isfinite(norm2(z))) continue;
    throw ComputeError(
        "the accumulated cotangent weights give a singular system; try a wider --angle-range, or "
        "the default method");
  }
  return image;
}

}  // namespace conformesh

#include "maps/sphere/dipole.hpp"

#include <algorithm>

#include "kernels/sphere/pole.hpp"
#include "solve/dense.hpp"

namespace conformesh {
namespace {

constexpr Index kPoleCandidates = 512;

kernels::PolePatch best_pole_patch(Device& device, GraphSpans graph, Span<const Vec3> points) {
  const Index n = graph.size();
  Array<Sum<4>> moments(device, 1);
  reduce_into(device, n, kernels::SumPointMoments{points}, moments.span());
  Array<kernels::PolePatch> patches(device, std::min(n, kPoleCandidates));
  const int size = n < 128 ? 3 : std::min(n / 16, kernels::kPolePatch);
  const ArgMin best =
      reduce(device, patches.size(), kernels::ScorePoles{graph, points, moments, size, patches});
  return download_one(device, patches.span(), best.item);
}

/// The weights of least norm that differentiate 1, x, y and, given enough points, the quadratics.
std::vector<Vec2> gradient_stencil(const std::vector<Vec3>& patch, Vec3 normal) {
  const auto size = static_cast<int>(patch.size());
  const Frame frame = frame_around(normal);
  double radius = 0;
  for (const Vec3& p : patch) radius = std::max(radius, norm(p - patch[0]));

  DenseMatrix monomials(size < 15 ? 3 : 6, size);
  for (int j = 0; j < size; ++j) {
    const Vec2 w = frame.project(patch[j] - patch[0]) / radius;
    const double values[] = {1, w.x, w.y, w.x * w.x, w.x * w.y, w.y * w.y};
    for (int k = 0; k < monomials.rows; ++k) monomials(k, j) = values[k];
  }
  DenseMatrix derivatives(monomials.rows, 2);
  derivatives(1, 0) = derivatives(2, 1) = 1;
  const DenseMatrix weights = least_squares(monomials, derivatives);

  // A degenerate patch leaves the fit inexact, and the Laplacian needs a sum of zero regardless.
  std::vector<Vec2> stencil(size, Vec2{0, 0});
  for (int j = 1; j < size; ++j) {
    stencil[j] = {weights(j, 0), weights(j, 1)};
    stencil[0] += -stencil[j];
  }
  return stencil;
}

}  // namespace

Dipole choose_dipole(Device& device, GraphSpans graph, Span<const Vec3> points) {
  const kernels::PolePatch patch = best_pole_patch(device, graph, points);
  Array<Index> vertices = upload(device, std::vector(patch.vertex, patch.vertex + patch.size));
  const std::vector<Vec3> positions = download(device, gather(device, points, vertices));
  return {std::move(vertices), upload(device, gradient_stencil(positions, patch.normal))};
}

}  // namespace conformesh

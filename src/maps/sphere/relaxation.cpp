// The spherical embedding of Zwicker and Gotsman 2004: project the points from their centroid, and
// let the springs of their nearest-neighbour graph relax on the sphere. The graph is not planar, so
// the tangential Laplacian never vanishes; the iteration stops when it no longer falls.
#include "kernels/sphere/relaxation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cloud/neighbours.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "maps/sphere/published.hpp"

namespace conformesh {
namespace {

/// The paper ran 1600 steps on 20,000 points or more. The steps that diffusion needs to cross the
/// sphere grow with the number of points, and many more let a small cloud collapse into clusters.
constexpr std::int64_t kMaxRelaxations = 1600;
constexpr std::int64_t kPointsPerRelaxation = 12;
constexpr int kRelaxationsPerCheck = 50;
constexpr double kLeastRelaxationGain = 0.01;  ///< Of the mean Laplacian, between two checks.

RelaxationWeight parse_relaxation_weight(const std::string& name) {
  if (name.empty() || name == "adaptive") return RelaxationWeight::adaptive;
  if (name == "uniform") return RelaxationWeight::uniform;
  if (name == "inverse-length") return RelaxationWeight::inverse_length;
  throw InputError(fmt::format(
      "the method relaxation has no weight \"{}\"; use adaptive, uniform or inverse-length", name));
}

Array<Vec3> relax_on_sphere(Job& job, Span<const Vec3> points, RelaxationWeight kind) {
  Device& device = job.device();
  const std::int64_t count = points.size;
  Array<Index> neighbours =
      nearest_neighbours(device, PointTree(device, points), kRelaxationNeighbours);
  Array<float> weights(device, neighbours.size());
  launch(device, count, kernels::RelaxationWeights{points, kind, neighbours, weights});

  Array<Vec3> u(device, count), moved(device, count);
  Array<Sum<4>> sums(device, 1);
  reduce_into(device, count, kernels::SumOfPositions{points}, sums.span());
  launch(device, count, kernels::CentreAndProject{points, sums, u});
  const Array<Vec3> projection = clone(device, u.span());
  const kernels::RelaxOnSphere relax{neighbours, weights, kind == RelaxationWeight::adaptive, u,
                                     moved};
  double residual = HUGE_VAL;
  const std::int64_t steps = std::min(kMaxRelaxations, 1 + count / kPointsPerRelaxation);
  for (int step = 1; step <= steps; ++step) {
    job.poll();
    reduce_into(device, count, relax, sums.span());
    launch(device, count, kernels::CentreAndProject{moved, sums, u});
    if (step % kRelaxationsPerCheck != 0) continue;
    const double before = std::exchange(residual, download_one(device, sums.span(), 0).value[3]);
    if (residual > (1 - kLeastRelaxationGain) * before) break;
  }
  launch(device, count, kernels::SeparateTwins{projection, u});
  return u;
}

}  // namespace

std::vector<Vec3> relaxation_map(Job& job, const Surface& surface, const Options& options) {
  const Stage stage(job, "relaxation");
  const Array<Vec3> image = relax_on_sphere(job, Mirror(job.device(), surface.mesh.points),
                                            parse_relaxation_weight(options.sphere.weight));
  std::vector<Vec3> on_host = download(job.device(), image);
  if (is_tangled(job.device(), surface.mesh, on_host)) {
    job.warn(
        "the relaxation has not unfolded the surface, so faces join distant points; use the "
        "default method");
  }
  return on_host;
}

}  // namespace conformesh

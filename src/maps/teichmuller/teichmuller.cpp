// The quadratic-differential scheme. A Teichmüller map's coefficient is k conj(phi) / |phi|, where
// phi lies in a space of 1 + 2 n dimensions for n landmarks. So alternate between solving for the
// landmark-matching map nearest to such a coefficient, and projecting that map's own coefficient
// back onto this family.
//
// phi depends on the landmarks and the two moduli only. It is therefore found on a grid that is
// graded towards the landmarks, at a cost and accuracy that do not depend on the cloud, and one
// last solve carries it to the cloud's points.
#include "maps/teichmuller/teichmuller.hpp"

#include <fmt/core.h>

#include <numeric>

#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "maps/teichmuller/anderson.hpp"
#include "maps/teichmuller/differential_space.hpp"
#include "maps/teichmuller/graded_grid.hpp"
#include "maps/teichmuller/linear_beltrami.hpp"

namespace conformesh {
namespace {

constexpr int kMaxProjections = 60;
constexpr double kMomentTolerance = 1e-4;   ///< Relative change at which the iteration stops.
constexpr double kConformalMoments = 1e-7;  ///< Smaller moments count as 0.

struct ExtremalDifferential {
  Differential phi;
  int iterations = 0;
};

double length_of(const std::vector<double>& a) {
  return std::sqrt(std::inner_product(a.begin(), a.end(), a.begin(), 0.0));
}

ExtremalDifferential extremal_differential(Job& job, const Matching& matching) {
  Device& device = job.device();
  const std::vector<Vec2> points = graded_grid(matching.source);
  std::vector<Index> landmarks(matching.source.landmarks.size());
  std::iota(landmarks.begin(), landmarks.end(), 0);
  const Mesh mesh = planar_mesh(job, points);
  const Pins pins = pins_of(matching, points, landmarks);

  Array<Vec2> image = upload(device, pins.image);
  Array<Vec2> mu = filled(device, mesh.face_count(), Vec2{0, 0});
  LinearBeltrami solver(job, mesh, pins, mu);
  DifferentialSpace space(job, solver.mesh(), matching.source);
  const auto solve_for_moments = [&](double reduction) {
    solver.relax(image, reduction);
    launch(device, mu.size(), kernels::ClippedFaceBeltrami{solver.mesh(), image, mu});
    return space.moments(mu);
  };

  std::vector<double> moments = solve_for_moments(1e-4);
  if (length_of(moments) < kConformalMoments) return {{std::vector<double>(moments.size()), 0}, 1};
  Array<double> wanted = upload(device, moments);
  Anderson anderson(device);
  int iterations = 1;
  double change = HUGE_VAL;
  for (; iterations < kMaxProjections && change > kMomentTolerance; ++iterations) {
    Differential phi = space.project(download(device, wanted));
    phi.k = std::min(phi.k, kLargestMu);
    solver.set_coefficient(coefficient_on(device, solver.mesh(), matching.source, phi));
    moments = solve_for_moments(0.03);
    change = anderson.advance(wanted, upload(device, moments)) / length_of(moments);
  }
  if (change > 10 * kMomentTolerance) {
    job.warn(fmt::format(
        "the Teichmüller iteration still changed by {:.2g}% a step when it stopped, so the "
        "distance is approximate; check that the landmarks correspond",
        100 * change));
  }
  return {space.project(moments), iterations};
}

}  // namespace

double teichmuller_distance_of(double k) {
  if (!(k <= kLargestMu)) {
    throw ComputeError(
        "no map of bounded distortion matches these landmarks; check that both lists name the "
        "same features in the same order");
  }
  return std::atanh(k);
}

double teichmuller_distance(Job& job, const Matching& matching) {
  const Stage stage(job, "teichmuller");
  return teichmuller_distance_of(extremal_differential(job, matching).phi.k);
}

TeichmullerMap teichmuller_map(Job& job, const Matching& matching, const RectangleSample& sample) {
  const Stage stage(job, "teichmuller");
  Device& device = job.device();
  const auto [phi, iterations] = extremal_differential(job, matching);
  const double distance = teichmuller_distance_of(phi.k);

  const Pins pins = pins_of(matching, sample.points, sample.landmarks);
  const Array<Vec2> mu =
      coefficient_on(device, DeviceMesh(device, sample.mesh), matching.source, phi);
  Array<Vec2> image = upload(device, pins.image);
  LinearBeltrami(job, sample.mesh, pins, mu).relax(image, 1e-7);
  return {download(device, image), distance, iterations};
}

}  // namespace conformesh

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

constexpr double kConformalMoments = 1e-7;  ///< Smaller moments count as 0.
constexpr double kSettledChange = 1e-3;     ///< Of the moments in one step, relatively.

struct Schedule {
  double softness;
  double tolerance;
  int patience;  ///< Steps without progress after which to give up.
};

/// A soft norm makes the iteration converge and hardly changes k. A sharp one then evens out |mu|.
constexpr Schedule kSoftSchedule{3e-3, 1e-4, 15};
constexpr Schedule kSharpSchedule{1e-4, kSettledChange, 3};
constexpr int kMaxProjections = 80;

double length_of(const std::vector<double>& a) {
  return std::sqrt(std::inner_product(a.begin(), a.end(), a.begin(), 0.0));
}

Pins pins_of_grid(const Matching& matching, const std::vector<Vec2>& grid) {
  std::vector<Index> landmarks(matching.source.landmarks.size());
  std::iota(landmarks.begin(), landmarks.end(), 0);
  return pins_of(matching, grid, landmarks);
}

class ExtremalSearch {
 public:
  ExtremalSearch(Job& job, const Matching& matching)
      : job_(job),
        source_(matching.source),
        grid_(graded_grid(source_)),
        mesh_(planar_mesh(job, grid_)),
        pins_(pins_of_grid(matching, grid_)),
        image_(upload(job.device(), pins_.image)),
        mu_(filled(job.device(), mesh_.face_count(), Vec2{0, 0})),
        solver_(job, mesh_, pins_, mu_),
        space_(job, solver_.mesh(), source_),
        moments_(solve_for_moments(1e-4)) {}

  int solves() const { return solves_; }

  Differential find() {
    if (length_of(moments_) < kConformalMoments) return {std::vector<double>(moments_.size()), 0};
    if (const double change = iterate(kSoftSchedule); change > kSettledChange) {
      job_.warn(fmt::format(
          "the Teichmüller iteration still changed by {:.2g}% a step when it stopped, so the "
          "distance is approximate; check that the landmarks correspond",
          100 * change));
    }
    return space_.project(moments_, kSoftSchedule.softness);
  }

  /// The result of find() with a sharper norm, if the iteration settles with that too.
  Differential sharpen(const Differential& soft) {
    if (soft.k == 0 || iterate(kSharpSchedule) > kSettledChange) return soft;
    return space_.project(moments_, kSharpSchedule.softness);
  }

 private:
  std::vector<double> solve_for_moments(double reduction) {
    ++solves_;
    solver_.relax(image_, reduction);
    launch(job_.device(), mu_.size(), kernels::ClippedFaceBeltrami{solver_.mesh(), image_, mu_});
    return space_.moments(mu_);
  }

  /// Keeps the moments of the steadiest step, and returns by how much that step changed them.
  double iterate(const Schedule& schedule) {
    std::vector<double> wanted = moments_;
    Anderson anderson;
    double least_change = HUGE_VAL;
    for (int step = 0, best_step = 0; step < kMaxProjections; ++step) {
      Differential phi = space_.project(wanted, schedule.softness);
      phi.k = std::min(phi.k, kLargestMu);
      solver_.set_coefficient(coefficient_on(job_.device(), solver_.mesh(), source_, phi));
      const std::vector<double> reached = solve_for_moments(0.03);
      const double change = anderson.advance(wanted, reached) / length_of(reached);
      if (change < least_change) {
        least_change = change;
        moments_ = reached;
        best_step = step;
      }
      if (change < schedule.tolerance || step - best_step >= schedule.patience) break;
    }
    return least_change;
  }

  Job& job_;
  const MarkedRectangle& source_;
  std::vector<Vec2> grid_;
  Mesh mesh_;
  Pins pins_;
  Array<Vec2> image_;
  Array<Vec2> mu_;
  LinearBeltrami solver_;
  DifferentialSpace space_;
  int solves_ = 0;
  std::vector<double> moments_;
};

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
  return teichmuller_distance_of(ExtremalSearch(job, matching).find().k);
}

TeichmullerMap teichmuller_map(Job& job, const Matching& matching, const RectangleSample& sample) {
  const Stage stage(job, "teichmuller");
  Device& device = job.device();
  ExtremalSearch search(job, matching);
  const Differential soft = search.find();
  const double distance = teichmuller_distance_of(soft.k);
  const Differential phi = search.sharpen(soft);

  const Pins pins = pins_of(matching, sample.points, sample.landmarks);
  const Array<Vec2> mu =
      coefficient_on(device, DeviceMesh(device, sample.mesh), matching.source, phi);
  Array<Vec2> image = upload(device, pins.image);
  LinearBeltrami(job, sample.mesh, pins, mu).relax(image, 1e-7);
  return {download(device, image), distance, search.solves() + 1};
}

}  // namespace conformesh

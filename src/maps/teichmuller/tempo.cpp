// Algorithm 2 of Meng, Choi and Lui 2016: make the norm of the map's coefficient constant, smooth
// its argument, and solve the hybrid system for the next map.
//
// Every map of constant |mu| is nearly a fixed point. Acceleration would jump among them, so the
// iteration runs as published.
#include "kernels/teichmuller/tempo.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cloud/neighbours.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "maps/teichmuller/linear_beltrami.hpp"
#include "maps/teichmuller/teichmuller.hpp"

namespace conformesh {
namespace {

constexpr int kMaxTempoIterations = 150;

/// Follows the root mean square steps. They fall until the direction field starts to flicker at its
/// singular points, which on uneven clouds happens well above the paper's tolerance of 1e-6.
class TempoStop {
 public:
  void record(double step) {
    longest_ = std::max(longest_, step);
    since_shortest_ = step < shortest_ ? 0 : since_shortest_ + 1;
    shortest_ = std::min(shortest_, step);
  }
  bool reached() const {
    const bool flickers = since_shortest_ >= 10 && shortest_ < 0.2 * longest_;
    return flickers || shortest_ < std::max(0.025 * longest_, 1e-6);
  }

 private:
  double longest_ = 0;
  double shortest_ = HUGE_VAL;
  int since_shortest_ = 0;
};

class HybridSystem {
 public:
  HybridSystem(Job& job, const Mesh& mesh, const Pins& pins, double gamma)
      : device_(job.device()),
        count_(mesh.vertex_count()),
        gamma_(gamma),
        face_sigma_(filled(device_, mesh.face_count(), Vec2{0, 0})),
        solver_(job, mesh, pins, face_sigma_),
        neighbours_(
            nearest_neighbours(device_, PointTree(device_, solver_.mesh().points), kMlsNeighbours)),
        weights_(device_, neighbours_.size()),
        points_(device_, count_),
        directions_(device_, count_),
        tensors_(filled(device_, count_, BeltramiTensor::of({0, 0}))),
        divergence_(filled(device_, count_, Vec2{0, 0})) {
    const MeshSpans spans = solver_.mesh();
    const Array<Index> first = first_half_edges(device_, spans);
    launch(device_, count_,
           kernels::MakeTempoStencils{
               {spans.points, neighbours_}, spans, first, solver_.vertices(), weights_, points_});
  }

  /// The mean norm of a map's coefficient.
  double measure(Span<const Vec2> image) {
    const Sum<2> sum =
        reduce(device_, count_, kernels::TempoDirections{stencils(), image, directions_});
    return sum.value[1] > 0 ? sum.value[0] / sum.value[1] : 1;
  }

  /// Takes the coefficient of norm k that follows the map which was measured last.
  void set_coefficient(double k) {
    Array<Vec2> sigma(device_, count_);
    launch(device_, count_, kernels::TempoCoefficient{stencils(), directions_, k, sigma, tensors_});
    launch(device_, count_, kernels::TempoDivergence{stencils(), tensors_, divergence_});
    launch(device_, face_sigma_.size(),
           kernels::MeanOverCorners{solver_.mesh().corners, sigma, face_sigma_});
    solver_.set_coefficient(face_sigma_);
  }

  void relax(Span<Vec2> image, double reduction) {
    const auto hybrid = [&](Span<const double> in, Span<double> out) {
      launch(device_, count_,
             kernels::ApplyTempoHybrid{stencils(), points_, solver_.vertices(), tensors_,
                                       divergence_, solver_.stiffness(), gamma_,
                                       reinterpret<const Vec2>(in), reinterpret<Vec2>(out)});
    };
    Array<double> steps(device_, count_);
    launch(device_, count_,
           kernels::TempoSteps{stencils(), points_, tensors_, solver_.stiffness(), steps});
    try {
      solver_.relax(image, reduction, hybrid, steps);
    } catch (const ComputeError&) {
      throw ComputeError(fmt::format(
          "the hybrid system of the method tempo did not converge with gamma {}; raise --gamma, or "
          "use the default method",
          gamma_));
    }
  }

 private:
  TempoStencils stencils() const { return {neighbours_, weights_}; }

  Device& device_;
  Index count_;
  double gamma_;
  Array<Vec2> face_sigma_;
  LinearBeltrami solver_;
  Array<Index> neighbours_;
  Array<JetWeights> weights_;
  Array<TempoPoint> points_;
  Array<Vec2> directions_;
  Array<BeltramiTensor> tensors_;
  Array<Vec2> divergence_;
};

}  // namespace

TeichmullerMap tempo_map(Job& job, const Matching& matching, const RectangleSample& sample,
                         double gamma) {
  const Stage stage(job, "tempo");
  Device& device = job.device();
  const Pins pins = pins_of(matching, sample.points, sample.landmarks);
  HybridSystem system(job, sample.mesh, pins, gamma);
  Array<Vec2> image = upload(device, pins.image);
  // The paper's identity map, between two rectangles, is the stretch that ignores the landmarks.
  const Array<Vec2> stretch = upload(device, pins_of(matching, sample.points, {}).image);
  system.set_coefficient(std::min(system.measure(stretch), kLargestMu));
  system.relax(image, 1e-4);

  Array<Vec2> before(device, image.size());
  int iterations = 1;
  TempoStop stop;
  for (; iterations < kMaxTempoIterations && !stop.reached(); ++iterations) {
    system.set_coefficient(std::min(system.measure(image), kLargestMu));
    copy(device, image, before.span());
    system.relax(image, 0.2);
    const Sum<1> moves = reduce(device, image.size(), kernels::SumSquaredMoves{before, image});
    stop.record(std::sqrt(moves.value[0] / static_cast<double>(image.size())));
  }
  if (!stop.reached()) {
    job.warn(fmt::format(
        "the method tempo had not settled after {} iterations; raise --gamma, or use the default "
        "method",
        iterations));
  }
  return {download(device, image), teichmuller_distance_of(system.measure(image)), iterations};
}

}  // namespace conformesh

#include "maps/handles/harmonic.hpp"

#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "kernels/handles/harmonic.hpp"
#include "solve/spd_solver.hpp"

namespace conformesh {
namespace {

/// Frames turn from vertex to vertex, so the scalar multigrid does not apply; the diagonal serves.
void solve_newton_step(Job& job, kernels::GraphSteps graph, Span<Vec2> tangents) {
  Device& device = job.device();
  const Index count = graph.laplacian.rows();
  Array<Vec2> pull(device, count);
  Array<double> stiffness(device, count);
  launch(device, count, kernels::HyperbolicPull{graph, pull, stiffness});
  const auto hessian = [&](Span<const double> in, Span<double> out) {
    launch(device, count,
           kernels::HyperbolicHessian{graph, stiffness, reinterpret<const Vec2>(in),
                                      reinterpret<Vec2>(out)});
  };
  const auto jacobi = [&](Span<const double> in, Span<double> out) {
    launch(
        device, count,
        kernels::DivideByStiffness{stiffness, reinterpret<const Vec2>(in), reinterpret<Vec2>(out)});
  };
  fill(device, tangents, Vec2{0, 0});
  conjugate_gradients(job, hessian, jacobi, reinterpret<const double>(pull.span()),
                      reinterpret<double>(tangents), {.tolerance = 5e-3, .max_iterations = 100000});
}

}  // namespace

FlatHarmonic harmonic_in_torus(Job& job, const GraphAtlas& graph) {
  const Stage stage(job, "solve");
  Device& device = job.device();
  const Index count = graph.laplacian.rows();
  const kernels::GraphSteps edges{graph.laplacian, graph.steps};
  Array<Vec2> pull(device, count);
  launch(device, count, kernels::FlatPull{edges, pull});
  Array<Vec2> moves = filled(device, count, Vec2{0, 0});
  SpdSolver(job, graph.laplacian)
      .solve(reinterpret<const double>(pull.span()), reinterpret<double>(moves.span()), 2,
             {.tolerance = 1e-10});
  Array<Motion> shifts(device, count);
  launch(device, count, kernels::MovesAsShifts{moves, shifts});
  const Sum<3> gram = reduce(device, count, kernels::PeriodGram{edges, moves});
  return {std::move(shifts), gram.value[0], gram.value[1], gram.value[2]};
}

HyperbolicHarmonic harmonic_in_hyperbolic_surface(Job& job, GraphAtlas& graph) {
  constexpr int kMaxNewtonSteps = 200;
  constexpr double kSmallestFraction = 1e-3;
  constexpr double kLastGain = 1e-5;  // The step after it would gain about its square.
  const Stage stage(job, "solve");
  Device& device = job.device();
  const Index count = graph.laplacian.rows();
  const kernels::GraphSteps edges{graph.laplacian, graph.steps};
  Array<Vec2> tangents = filled(device, count, Vec2{0, 0});
  const auto energy_at = [&](double fraction) {
    return reduce(device, count, kernels::HyperbolicEnergy{edges, tangents, fraction}).value[0];
  };

  HyperbolicHarmonic map{filled(device, count, Motion{}), energy_at(0)};
  for (int step = 0; step < kMaxNewtonSteps && std::isfinite(map.energy); ++step) {
    solve_newton_step(job, edges, tangents);
    double fraction = 1;
    double energy = energy_at(fraction);
    while (!(energy <= map.energy) && fraction > kSmallestFraction) {
      fraction /= 2;
      energy = energy_at(fraction);
    }
    launch(
        device, count,
        kernels::MoveAlongTangents{graph.laplacian, tangents, fraction, graph.steps, map.shifts});
    const double gain = std::exchange(map.energy, energy) - energy;
    if (std::abs(gain) < kLastGain * energy) return map;
  }
  throw ComputeError(
      "the harmonic map to the hyperbolic surface did not converge; try a target nearer to the "
      "surface's own, which a run without generators reports");
}

}  // namespace conformesh

#include "maps/handles/shell_atlas.hpp"

#include "kernels/handles/shell_atlas.hpp"
#include "maps/handles/harmonic.hpp"
#include "maps/handles/uniformize.hpp"

namespace conformesh {
namespace {

/// A hyperbolic surface, with the lattice's harmonic map into it.
struct TrialSurface {
  std::vector<double> lengths;
  Atlas atlas;
  GraphAtlas graph;
  HyperbolicHarmonic map;

  TrialSurface(Job& job, const Mesh& mesh, const Shell& shell, std::vector<double> edge_lengths)
      : lengths(std::move(edge_lengths)),
        atlas(uniformize(job, mesh, lengths)),
        graph(on_shell(job.device(), shell, atlas)),
        map(harmonic_in_hyperbolic_surface(job, graph)) {}
};

std::vector<double> relieved_lengths(Device& device, const Shell& shell, const TrialSurface& trial,
                                     double fraction) {
  const Mirror steps(device, trial.atlas.steps);
  const kernels::AnchoredAtlas anchored{shell.spans(), {kHyperbolic, steps}};
  const auto vertices = static_cast<Index>(anchored.shell.mesh.points.size);

  Array<kernels::Stress> on_lattice(device, shell.vertex_count());
  Array<Triplet> by_anchor(device, shell.vertex_count());
  launch(device, shell.vertex_count(),
         kernels::LatticeStress{{trial.graph.laplacian, trial.graph.steps},
                                trial.map.shifts,
                                anchored.shell.anchors,
                                on_lattice,
                                by_anchor});
  Array<kernels::Stress> stresses(device, vertices);
  multiply(device, assemble(device, vertices, by_anchor),
           reinterpret<const double>(on_lattice.span()), reinterpret<double>(stresses.span()), 3);

  // The holomorphic part is smooth; pooling over two rings removes the staircase's noise.
  Array<kernels::Stress> pooled(device, vertices);
  launch(device, vertices, kernels::PoolStress{anchored, stresses, pooled});
  launch(device, vertices, kernels::PoolStress{anchored, pooled, stresses});

  Array<double> lengths = upload(device, trial.lengths);
  launch(device, lengths.size(), kernels::RelieveStress{anchored, stresses, fraction, lengths});
  return download(device, lengths);
}

}  // namespace

GraphAtlas on_shell(Device& device, const Shell& shell, const Atlas& atlas) {
  GraphAtlas graph{shell.laplacian(), {device, shell.laplacian().columns.size}};
  const Mirror steps(device, atlas.steps);
  launch(device, shell.vertex_count(),
         kernels::InheritSteps{
             {shell.spans(), {atlas.geometry, steps}}, shell.laplacian(), graph.steps});
  return graph;
}

Array<Motion> interpolate_shifts(Device& device, const Shell& shell, const Atlas& atlas,
                                 Span<const Motion> lattice_shifts) {
  Array<Motion> shifts(device, shell.spans().mesh.points.size);
  const Mirror steps(device, atlas.steps);
  launch(
      device, shifts.size(),
      kernels::InterpolateShifts{{shell.spans(), {atlas.geometry, steps}}, lattice_shifts, shifts});
  return shifts;
}

Atlas descend_in_teichmuller_space(Job& job, const Mesh& mesh, const Shell& shell,
                                   std::vector<double> lengths) {
  constexpr int kMaxSteps = 20;
  constexpr double kLastGain = 2e-5;  // Of the energy: a step with |mu| = 0.003.
  constexpr double kSmallestFraction = 0.25;
  Device& device = job.device();
  TrialSurface best(job, mesh, shell, std::move(lengths));
  double fraction = 1;
  for (int step = 0; step < kMaxSteps && fraction >= kSmallestFraction; ++step) {
    TrialSurface trial(job, mesh, shell, relieved_lengths(device, shell, best, fraction));
    const double gain = 1 - trial.map.energy / best.map.energy;
    if (gain > 0) {
      best = std::move(trial);
    } else {
      fraction /= 2;
    }
    if (std::abs(gain) < kLastGain) break;
  }
  shift_vertices(device, mesh, best.atlas,
                 interpolate_shifts(device, shell, best.atlas, best.map.shifts));
  return std::move(best.atlas);
}

}  // namespace conformesh

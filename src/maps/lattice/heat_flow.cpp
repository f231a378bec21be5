#include "kernels/lattice/heat_flow.hpp"

#include "device/algorithms.hpp"
#include "maps/lattice/lattice_maps.hpp"
#include "maps/lattice/shell.hpp"

namespace conformesh {
namespace {

/// The slowest mode of a round surface decays in about as many steps as there are cells across it,
/// once the momentum damps it critically. Convergence is judged over that many steps.
void flow_to_harmonic(Job& job, const Shell& shell, Span<Vec3> image) {
  constexpr int kMaxRounds = 60;
  constexpr double kSettled = 1e-3;  // Radians in a round; the next would add a tenth of it.
  Device& device = job.device();
  const Index count = shell.vertex_count();
  const double momentum = 1 / (1 + 4 / shell.cells_across());
  Array<Vec3> velocities = filled(device, count, Vec3{0, 0, 0});
  Array<Sum<4>> moments(device, 1);
  for (int round = 0; round < kMaxRounds; ++round) {
    const Array<Vec3> before = clone(device, image);
    for (int step = 0; step < shell.cells_across(); ++step) {
      job.poll();
      reduce_into(device, count,
                  kernels::FlowOnSphere{shell.laplacian(), image, momentum, velocities},
                  moments.span());
      launch(device, count, kernels::MoveAndCentre{velocities, moments, image});
    }
    const double drift2 = reduce(device, count, kernels::MeasureDrift{before, image}).value[0];
    if (drift2 < square(kSettled) * count) return;
  }
  job.warn("the lattice's heat flow did not settle; try the default method");
}

}  // namespace

std::vector<Vec3> lattice_sphere_map(Job& job, const Surface& surface,
                                     const std::vector<Vec3>& start,
                                     const LatticeOptions& options) {
  const Shell shell(job, surface, options);
  const Stage stage(job, "solve");
  Device& device = job.device();
  Array<Vec3> on_lattice = gather(device, Mirror(device, start).span(), shell.spans().anchors);
  flow_to_harmonic(job, shell, on_lattice);
  std::vector<Vec3> image = download(device, shell.interpolate(device, on_lattice));
  for (Vec3& point : image) point = normalized(point);
  return image;
}

}  // namespace conformesh

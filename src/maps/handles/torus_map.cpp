// The harmonic map (u, v) to the square torus takes one solve. Then u + tau v is harmonic for every
// tau, and its energy per area, (G_uu + 2 Re(tau) G_uv + |tau|^2 G_vv) / (2 Im tau), is least at
// tau = (-G_uv + i sqrt(det G)) / G_vv, where G holds the Dirichlet products of u and v.
#include <algorithm>

#include "conformesh/error.hpp"
#include "kernels/handles/harmonic.hpp"
#include "maps/handles/cuts.hpp"
#include "maps/handles/harmonic.hpp"
#include "maps/handles/shell_atlas.hpp"
#include "maps/handles/targets.hpp"
#include "operators/laplacian.hpp"

namespace conformesh {
namespace {

using Complex = std::complex<double>;

/// Gives the loops the periods (1, 0) and (0, 1), in the order that keeps the orientation.
Atlas square_torus(const Cuts& cuts) {
  const std::vector<int> darts = cuts.dart_order();
  const int after_first = darts[(std::ranges::find(darts, 0) - darts.begin() + 1) % 4];
  const double sign = after_first == 2 ? 1 : -1;
  return cuts.atlas_with(kEuclidean,
                         {kEuclidean.translation_to({1, 0}), kEuclidean.translation_to({0, sign})});
}

Complex conformal_period(const FlatHarmonic& map) {
  const Complex tau = Complex(-map.uv, std::sqrt(map.uu * map.vv - square(map.uv))) / map.vv;
  if (!(tau.imag() > 0 && std::isfinite(std::abs(tau)))) {
    throw ComputeError("the surface's handle is too thin to give a period; try a denser scan");
  }
  return tau;
}

/// Makes the atlas harmonic, and returns the period that would make it conformal.
Complex solve_on_mesh(Job& job, const Mesh& mesh, Atlas& atlas) {
  Device& device = job.device();
  const SparseMatrix laplacian = cotangent_laplacian(device, DeviceMesh(device, mesh));
  const FlatHarmonic map = harmonic_in_torus(job, on_laplacian(device, mesh, atlas, laplacian));
  shift_vertices(device, mesh, atlas, map.shifts);
  return conformal_period(map);
}

Complex solve_on_lattice(Job& job, const Surface& surface, const LatticeOptions& options,
                         Atlas& atlas) {
  Device& device = job.device();
  const Shell shell(job, surface, options);
  const FlatHarmonic map = harmonic_in_torus(job, on_shell(device, shell, atlas));
  shift_vertices(device, surface.mesh, atlas, interpolate_shifts(device, shell, atlas, map.shifts));
  return conformal_period(map);
}

/// Sends the square torus to the periods 1 and `target`, by way of the reduced basis for `tau`.
void stretch_to_target(Device& device, Atlas& atlas, Complex tau, Complex target) {
  const ReducedPeriod reduced = reduce_period(tau);
  const auto image_of = [&](Complex period) {
    const Complex z = period / reduced.unit;
    const double turns = std::round(z.imag() / reduced.tau.imag());
    const Complex image = std::round(z.real() - turns * reduced.tau.real()) + turns * target;
    return Vec2{image.real(), image.imag()};
  };
  const Mirror steps(device, atlas.steps);
  launch(device, std::ssize(atlas.steps),
         kernels::MapTranslations{image_of(1), image_of(tau), steps});
  steps.write_back();
}

/// The point's copy in the parallelogram that 1 and tau span.
Vec2 wrapped(Vec2 z, Complex tau) {
  const double v = z.y / tau.imag();
  const double u = z.x - v * tau.real();
  return Vec2{u - std::floor(u), 0} + (v - std::floor(v)) * Vec2{tau.real(), tau.imag()};
}

}  // namespace

ReducedPeriod reduce_period(Complex tau) {
  Complex unit = 1;
  for (tau -= std::round(tau.real()); std::norm(tau) < 1 - 1e-12; tau -= std::round(tau.real())) {
    unit *= tau;
    tau = -1.0 / tau;
  }
  return {tau, unit};
}

HandleMap map_to_torus(Job& job, Surface& surface, const Options& options) {
  Device& device = job.device();
  Mesh& mesh = surface.mesh;
  const Cuts cuts(mesh, breadth_first_tree(mesh));
  Atlas atlas = square_torus(cuts);
  const Complex conformal = options.method == "lattice"
                                ? solve_on_lattice(job, surface, options.lattice, atlas)
                                : solve_on_mesh(job, mesh, atlas);
  const Complex tau = options.handles.tau.value_or(reduce_period(conformal).tau);
  stretch_to_target(device, atlas, conformal, tau);
  atlas.resolution = 1e-8;

  HandleMap map;
  map.figures.tau = tau;
  map.figures.energy_over_area = dirichlet_energy(device, mesh, atlas) / tau.imag();
  std::vector<Motion> frames = frames_along(mesh, atlas, cuts.tree());
  remesh_in_target(job, mesh, atlas, frames);
  map.image.reserve(frames.size());
  for (Motion& frame : frames) {
    frame.b = wrapped(frame.b, tau);
    map.image.push_back(frame.b);
  }
  map.corner_image = lift_corners(device, mesh, atlas, frames);
  return map;
}

}  // namespace conformesh

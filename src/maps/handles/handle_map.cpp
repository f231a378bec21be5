#include "maps/handles/handle_map.hpp"

#include <fmt/core.h>

#include "conformesh/error.hpp"
#include "maps/handles/targets.hpp"

namespace conformesh {
namespace {

void check_handle_options(const Surface& surface, const Options& options,
                          const std::string& default_method) {
  if (surface.genus < 1 || surface.boundary_loops > 0) {
    throw ComputeError(
        fmt::format("a flat torus or a hyperbolic surface needs a closed surface with handles, but "
                    "this one has "
                    "genus {} and {} boundary loops; try --domain auto",
                    surface.genus, surface.boundary_loops));
  }
  if (options.method != "auto" && options.method != default_method && options.method != "lattice") {
    throw InputError(
        fmt::format("a surface of genus {} has no method '{}'; choose auto, {} or lattice",
                    surface.genus, options.method, default_method));
  }
  const HandleOptions& target = options.handles;
  if (target.tau && surface.genus != 1) {
    throw InputError(fmt::format(
        "tau describes a torus, but the surface has genus {}; give generators", surface.genus));
  }
  if (!target.generators.empty() && surface.genus == 1) {
    throw InputError("generators describe a hyperbolic surface, but this is a torus; give tau");
  }
  if (target.tau && !(target.tau->imag() > 0 && std::isfinite(std::abs(*target.tau)))) {
    throw InputError("tau must be finite and have a positive imaginary part");
  }
}

}  // namespace

HandleMap map_with_handles(Job& job, Surface& surface, const Options& options) {
  constexpr double kPoorEnergy = 1.05;  // A typical |mu| of 0.16.
  const bool has_target = options.handles.tau || !options.handles.generators.empty();
  const std::string default_method = surface.genus == 1 || has_target ? "harmonic" : "yamabe";
  check_handle_options(surface, options, default_method);

  const Stage stage(job, "map");
  HandleMap map = surface.genus == 1 ? map_to_torus(job, surface, options)
                                     : map_to_hyperbolic(job, surface, options);
  map.method = options.method == "auto" ? default_method : options.method;
  const double energy = map.figures.energy_over_area.value_or(1);
  if (!has_target && !(energy < kPoorEnergy)) {
    job.warn(fmt::format(
        "the map is far from conformal: its energy is {:.3f} times its area; a handle may be only "
        "a few points around, or false (see --genus)",
        energy));
  }
  return map;
}

}  // namespace conformesh

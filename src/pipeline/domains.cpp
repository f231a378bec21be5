#include "pipeline/domains.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "conformesh/error.hpp"
#include "kernels/pipeline/assembly.hpp"
#include "maps/flat/flat_map.hpp"
#include "maps/handles/handle_map.hpp"
#include "maps/sphere/sphere_map.hpp"
#include "pipeline/checks.hpp"
#include "pipeline/packing.hpp"
#include "quality/self_check.hpp"

namespace conformesh {
namespace {

Domain domain_of(const Surface& surface, const Options& options) {
  if (surface.boundary_loops > 0) {
    return is_flat(options.domain) ? options.domain : automatic_flat_domain(options);
  }
  return surface.genus == 0   ? Domain::sphere
         : surface.genus == 1 ? Domain::torus
                              : Domain::hyperbolic;
}

void require_fit(const Surface& surface, const Options& options) {
  const Domain natural = domain_of(surface, options);
  const std::string kind = surface.boundary_loops > 0
                               ? "is open"
                               : fmt::format("is closed, with genus {}", surface.genus);
  if (options.domain != Domain::automatic && options.domain != natural) {
    throw ComputeError(fmt::format(
        "the scan {}, so it has no conformal map to the domain {}; use --domain {} or auto",
        is_flat(options.domain)
            ? kind
            : fmt::format("has genus {} once any holes are closed", surface.genus),
        to_string(options.domain), to_string(natural)));
  }
  const auto refuse = [&](bool given, bool fits, const char* option) {
    if (!given || fits) return;
    throw ComputeError(
        fmt::format("the scan {}, so {} does not apply; leave it out", kind, option));
  };
  refuse(!options.flat.corners.empty(), is_flat(natural), "--corners");
  refuse(options.flat.modulus.has_value(), is_flat(natural), "--modulus");
  refuse(options.handles.tau.has_value(), natural == Domain::torus, "--tau");
  refuse(!options.handles.generators.empty(), natural == Domain::hyperbolic, "--generators");
}

/// Rows and targets describe the largest surface alone, and a method only its domain.
Options options_for_smaller(const Surface& surface, Domain largest, const Options& options) {
  Options own = options;
  own.domain = is_flat(largest) ? largest : Domain::automatic;
  own.flat.boundary.clear();
  own.flat.corners.clear();
  own.flat.modulus.reset();
  own.handles = {};
  return domain_of(surface, own) == largest ? own : Options{};
}

std::vector<Vec3> lift(Device& device, const std::vector<Vec2>& flat) {
  std::vector<Vec3> points;
  resize_on(device.host_threads(), points, flat.size());
  const Mirror out(device, points);
  launch(device, std::ssize(flat), kernels::LiftToSpace{Mirror(device, flat), out});
  out.write_back();
  return points;
}

SurfaceMap map_surface(Job& job, Surface& surface, const Options& options) {
  const Domain domain = domain_of(surface, options);
  if (domain == Domain::sphere) {
    SphereMap map = map_to_sphere(job, surface, options);
    return {.domain = domain,
            .method = map.method,
            .image = std::move(map.image),
            .sphere = map.figures};
  }
  if (is_flat(domain)) {
    const FlatMap map = map_to_flat(job, surface, domain, options);
    return {.domain = domain,
            .method = map.method,
            .image = lift(job.device(), map.image),
            .flat = map.figures};
  }
  const HandleMap map = map_with_handles(job, surface, options);
  return {.domain = domain,
          .method = map.method,
          .image = lift(job.device(), map.image),
          .corner_image = lift(job.device(), map.corner_image),
          .handles = map.figures};
}

/// A smaller component that cannot be mapped does not cost the user the others.
void set_failures_aside(Job& job, Reconstruction& scan, std::vector<SurfaceMap>& maps,
                        const std::vector<std::string>& failures) {
  for (auto c = std::ssize(failures) - 1; c > 0; --c) {
    if (failures[c].empty()) continue;
    const Surface& surface = scan.surfaces[c];
    job.warn(fmt::format("a component of {} points at {} is left out: {}", surface.rows.size(),
                         describe_place(surface.placement, surface.mesh.points[0]), failures[c]));
    scan.set_aside.specks += std::ssize(surface.rows);
    scan.surfaces.erase(scan.surfaces.begin() + c);
    scan.radii.erase(scan.radii.begin() + c);
    maps.erase(maps.begin() + c);
  }
}

}  // namespace

std::vector<SurfaceMap> map_surfaces(Job& job, Reconstruction& scan, const Options& options) {
  std::vector<Surface>& surfaces = scan.surfaces;
  require_fit(surfaces[0], options);
  std::vector<SurfaceMap> maps(surfaces.size());
  std::vector<std::string> failures(surfaces.size());
  const Domain largest = domain_of(surfaces[0], options);
  const auto map_one = [&](Index c) {
    try {
      maps[c] = map_surface(job, surfaces[c],
                            c == 0 ? options : options_for_smaller(surfaces[c], largest, options));
    } catch (const ComputeError& error) {
      if (c == 0 || options.strict) throw;
      failures[c] = error.what();
    }
  };
  // Large surfaces keep all threads busy by themselves; small ones run side by side.
  constexpr Index kLarge = 20000;
  Index next = 0;
  while (next < std::ssize(surfaces) &&
         (next == 0 || surfaces[next].mesh.vertex_count() >= kLarge)) {
    map_one(next++);
  }
  job.device().for_each_task(static_cast<Index>(surfaces.size()) - next,
                             [&](Index k) { map_one(next + k); });
  set_failures_aside(job, scan, maps, failures);

  std::vector<std::vector<Vec3>*> flat_images;
  for (SurfaceMap& map : maps) {
    if (map.domain != Domain::sphere) flat_images.push_back(&map.image);
    if (options.domain != Domain::automatic && map.domain != options.domain) {
      job.warn(fmt::format(
          "a smaller component does not fit the domain {}, and is mapped to the domain {}",
          to_string(options.domain), to_string(map.domain)));
    }
  }
  pack_side_by_side(job.device(), flat_images);
  return maps;
}

}  // namespace conformesh

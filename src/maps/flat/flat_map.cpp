#include "maps/flat/flat_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "conformesh/error.hpp"
#include "maps/flat/disk.hpp"
#include "maps/flat/dncp.hpp"
#include "maps/flat/flat_figures.hpp"
#include "maps/flat/plane.hpp"
#include "maps/flat/rectangle.hpp"
#include "maps/flat/remesh_in_map.hpp"
#include "maps/lattice/lattice_maps.hpp"

namespace conformesh {
namespace {

/// The default comes first.
std::vector<std::string> flat_methods(Domain domain) {
  if (domain == Domain::rectangle) return {"conformal", "lattice"};
  if (domain == Domain::disk) return {"conformal", "harmonic", "double-cover", "floater-reimers"};
  return {"conformal", "dncp", "welding", "floater-reimers"};
}

bool maps_onto(const std::string& method, Domain domain) {
  const std::vector<std::string> methods = flat_methods(domain);
  return std::find(methods.begin(), methods.end(), method) != methods.end();
}

const char* flat_domain_name(Domain domain) {
  return domain == Domain::disk ? "disk" : domain == Domain::rectangle ? "rectangle" : "plane";
}

void check_flat_options(Domain domain, const std::string& method, const FlatOptions& options) {
  if (!maps_onto(method, domain)) {
    std::string choices;
    for (const std::string& name : flat_methods(domain))
      choices += (choices.empty() ? "" : ", ") + name;
    throw InputError(fmt::format("the method \"{}\" does not map onto the {}; choose from {}",
                                 method, flat_domain_name(domain), choices));
  }
  if (!options.corners.empty() && domain != Domain::rectangle) {
    throw InputError(
        fmt::format("the {} has no corners; use --domain rectangle, or leave out --corners",
                    flat_domain_name(domain)));
  }
  if (options.modulus && method != "lattice") {
    throw InputError(
        "a conformal map decides its own modulus; leave out --modulus, or use --method lattice");
  }
  const auto [least, greatest] = options.angle_range;
  if (!(0 <= least && least < 60 && 60 < greatest && greatest <= 180)) {
    throw InputError(
        fmt::format("no triangle fits the angle range {} to {}; it must lie within 0 to 180 "
                    "degrees and contain "
                    "60, as 15 to 120 does",
                    least, greatest));
  }
  if (options.parts < 1) {
    throw InputError(fmt::format("cannot weld {} parts; give 1 or more", options.parts));
  }
}

void check_flat_topology(const Surface& surface, const Rim& rim, Domain domain,
                         const std::string& method) {
  if (rim.loops.empty()) {
    throw ComputeError(
        fmt::format("the surface is closed, so it has no boundary to map onto the {}; use --domain "
                    "auto, or cut "
                    "it open with --boundary",
                    flat_domain_name(domain)));
  }
  if (surface.genus > 0) {
    throw ComputeError(
        fmt::format("the surface has genus {}, and handles do not fit into the {}; try --genus 0",
                    surface.genus, flat_domain_name(domain)));
  }
  if (rim.has_holes() && (method == "welding" || method == "double-cover")) {
    throw ComputeError(fmt::format(
        "the method {} needs one boundary loop, but the surface has {}; try --fill-holes", method,
        rim.loops.size()));
  }
}

void map_onto_rectangle(Job& job, Surface& surface, Rim& rim, const Options& options,
                        FlatMap& map) {
  const Corners corners = options.flat.corners.empty()
                              ? choose_corners(job, surface.mesh, rim)
                              : given_corners(job, surface, rim, options.flat.corners);
  if (map.method == "lattice") {
    map.image =
        lattice_rectangle_map(job, surface, corners, options.flat.modulus, options.lattice).image;
    fit_to_rectangle(job, surface.mesh, rim, corners, map.image);
  } else {
    map.image = conformal_rectangle_map(job, surface.mesh, rim, corners);
  }
  map.figures.modulus = map.image[corners[2]].y;
}

std::vector<Vec2> disk_image(Job& job, Mesh& mesh, const Rim& rim, const std::string& method) {
  if (method == "harmonic") return harmonic_disk_map(job, mesh, rim);
  if (method == "double-cover") return double_cover_map(job, mesh, rim);
  if (method == "floater-reimers") return floater_reimers_map(job, mesh, rim);
  return conformal_disk_map(job, mesh, rim);
}

std::vector<Vec2> image_by_method(Job& job, Surface& surface, const Rim& rim, Domain domain,
                                  const std::string& method, const Options& options) {
  Mesh& mesh = surface.mesh;
  if (method == "dncp") return dncp_map(job, mesh, rim, options.flat);
  if (method == "welding") return welded_map(job, mesh, options.flat);
  if (domain == Domain::plane && method == "conformal") {
    return free_boundary_map(job, mesh, rim, surface.placement.unit);
  }
  std::vector<Vec2> image = disk_image(job, mesh, rim, method);
  move_image(job.device(), image, {0, 0}, upright_rotation(mesh, rim.outer(), image));
  return image;
}

FlatFaults triangulate_flat_map(Job& job, Mesh& mesh, const Rim& rim, Domain domain, FlatMap& map) {
  const Stage stage(job, "triangulate");
  const bool is_floater = map.method == "floater-reimers";
  // These maps owe nothing to the mesh's faces, and their papers triangulate from scratch.
  const bool from_bare_points = is_floater || map.method == "dncp" || map.method == "welding";
  const FlatRemeshing how{.keep_outline = domain != Domain::plane || is_floater,
                          .from_scratch = from_bare_points};
  return remesh_in_flat_map(job, mesh, rim, how, map.image);
}

void warn_of_flat_faults(Job& job, const FlatFaults& faults, const FlatMap& map) {
  if (faults.crowded_points > 0) {
    job.warn(fmt::format(
        "{} points lie so deep in limbs or inlets that double precision cannot tell their map "
        "positions apart; their faces are valid in space but may fold in the map",
        faults.crowded_points));
  } else if (faults.folds > 0) {
    job.warn("the flat map has folds that could not be undone; try another --domain or --method");
  } else if (map.figures.overlaps > 0) {
    job.warn(fmt::format("the flat map overlaps itself where its boundary crosses; {}",
                         map.method == "dncp" ? "try another --angle-range, or the default method"
                                              : "--domain disk with --fill-holes is one-to-one"));
  }
}

}  // namespace

Domain automatic_flat_domain(const Options& options) {
  if (!options.flat.corners.empty() || options.flat.modulus || options.method == "lattice") {
    return Domain::rectangle;
  }
  const bool needs_disk = maps_onto(options.method, Domain::disk) && options.method != "conformal";
  return needs_disk ? Domain::disk : Domain::plane;
}

FlatMap map_to_flat(Job& job, Surface& surface, Domain domain, const Options& options) {
  const Stage stage(job, "map");
  FlatMap map;
  map.method = options.method == "auto" ? flat_methods(domain).front() : options.method;
  check_flat_options(domain, map.method, options.flat);
  Rim rim = find_rim(surface.mesh, vertices_of_rows(surface, options.flat.boundary));
  check_flat_topology(surface, rim, domain, map.method);

  if (domain == Domain::rectangle) {
    map_onto_rectangle(job, surface, rim, options, map);
  } else {
    map.image = image_by_method(job, surface, rim, domain, map.method, options);
  }
  const FlatFaults faults = triangulate_flat_map(job, surface.mesh, rim, domain, map);
  // These give the mean to about 2% and 1%. The published methods are judged by that figure.
  const Index samples = map.method == "conformal" ? 4000 : 30000;
  add_flat_figures(job, surface.mesh, rim, map.image, samples, map.figures);
  warn_of_flat_faults(job, faults, map);
  return map;
}

}  // namespace conformesh

// The mesh's own hyperbolic metric comes first, whatever the method and the target: it fixes the
// base point and the loops that the generators stand for, so that they mean the same in every run
// on the same points.
#include <algorithm>

#include "maps/handles/cuts.hpp"
#include "maps/handles/fuchsian.hpp"
#include "maps/handles/harmonic.hpp"
#include "maps/handles/marking.hpp"
#include "maps/handles/matching.hpp"
#include "maps/handles/shell_atlas.hpp"
#include "maps/handles/targets.hpp"
#include "maps/handles/uniformize.hpp"
#include "operators/laplacian.hpp"

namespace conformesh {
namespace {

/// A harmonic map places close vertices no more accurately than this.
constexpr double kHarmonicResolution = 1e-5;

/// An atlas, and where its root's frame lies in the disk that the generators act on.
struct PlacedAtlas {
  Atlas atlas;
  Motion root_frame;

  void shift(Device& device, const Mesh& mesh, Index root, Span<const Motion> shifts) {
    shift_vertices(device, mesh, atlas, shifts);
    root_frame = kHyperbolic.compose(root_frame, download_one(device, shifts, root));
    atlas.resolution = kHarmonicResolution;
  }
};

/// The target's atlas with every vertex at the origin, or where the conformal map has it if that
/// has less energy, as it has for a target from a run on the same points.
PlacedAtlas starting_map(Device& device, const Mesh& mesh, const Cuts& cuts, const Atlas& conformal,
                         const std::vector<Motion>& loop_motions) {
  Atlas collapsed = cuts.atlas_with(kHyperbolic, loop_motions);
  Atlas spread = collapsed;
  shift_vertices(device, mesh, spread, upload(device, frames_along(mesh, conformal, cuts.tree())));
  const bool is_near =
      dirichlet_energy(device, mesh, spread) < dirichlet_energy(device, mesh, collapsed);
  return {is_near ? std::move(spread) : std::move(collapsed), {}};
}

void make_harmonic(Job& job, const Surface& surface, const Options& options, Index root,
                   PlacedAtlas& placed) {
  Device& device = job.device();
  const Mesh& mesh = surface.mesh;
  const SparseMatrix laplacian = cotangent_laplacian(device, DeviceMesh(device, mesh));
  GraphAtlas graph = on_laplacian(device, mesh, placed.atlas, laplacian);
  placed.shift(device, mesh, root, harmonic_in_hyperbolic_surface(job, graph).shifts);
  if (options.method != "lattice") return;

  const Shell shell(job, surface, options.lattice);
  graph = on_shell(device, shell, placed.atlas);
  const Array<Motion> shifts = harmonic_in_hyperbolic_surface(job, graph).shifts;
  placed.shift(device, mesh, root, interpolate_shifts(device, shell, placed.atlas, shifts));
}

/// Standard generators if double precision can hold them, or else the cut's own loops, or nothing.
std::vector<Motion> reportable_generators(Job& job, const Marking& marking,
                                          const std::vector<Motion>& loops) {
  constexpr double kLongestLoop = 36;  // Its trace then has about five digits.
  if (marking.is_standard()) return marking.generators_from(loops);
  if (std::ranges::all_of(loops,
                          [](Motion m) { return kHyperbolic.displacement(m) < kLongestLoop; })) {
    job.warn(
        "the hyperbolic surface is too wide for standard generators in double precision; those "
        "reported pair sides of its fundamental domain, and are a target for these points only");
    return loops;
  }
  job.warn(
      "the hyperbolic surface is too wide for double precision: no generators are reported, and "
      "map positions near the unit circle are inexact; the mesh is not affected");
  return {};
}

}  // namespace

HandleMap map_to_hyperbolic(Job& job, Surface& surface, const Options& options) {
  Device& device = job.device();
  Mesh& mesh = surface.mesh;
  const std::vector<Generator>& given = options.handles.generators;

  PlacedAtlas placed{uniformize(job, mesh, edge_lengths(device, mesh)), {}};
  Atlas& atlas = placed.atlas;
  const Index root = central_vertex(job, mesh, atlas);
  const Cuts cuts(mesh, nearest_lift_tree(job, mesh, atlas, root));
  const Marking marking(cuts.dart_order(), cuts.loop_motions(atlas));

  HandleMap map;
  if (!given.empty()) {
    std::vector<Motion> target = checked_generators(given, marking.relator());
    if (marking.is_standard()) {
      target = matched_generators(target, marking.generators_from(cuts.loop_motions(atlas)));
    }
    placed = starting_map(device, mesh, cuts, atlas, marking.loop_motions_from(target));
    make_harmonic(job, surface, options, root, placed);
    map.figures.generators = given;
    for (const Generator& generator : given) {
      map.figures.geodesic_lengths.push_back(geodesic_length(to_motion(generator)));
    }
  } else {
    if (options.method == "lattice") {
      const Shell shell(job, surface, options.lattice);
      atlas = descend_in_teichmuller_space(job, mesh, shell, edge_lengths(device, mesh));
      atlas.resolution = kHarmonicResolution;
    }
    for (const Motion generator : reportable_generators(job, marking, cuts.loop_motions(atlas))) {
      map.figures.generators.push_back(to_generator(generator));
      map.figures.geodesic_lengths.push_back(geodesic_length(generator));
    }
  }
  map.figures.energy_over_area =
      dirichlet_energy(device, mesh, atlas) / (4 * kPi * (surface.genus - 1));

  const bool has_moved = atlas.resolution > 0;
  std::vector<Motion> frames = frames_along(
      mesh, atlas, has_moved ? nearest_lift_tree(job, mesh, atlas, root) : cuts.tree());
  remesh_in_target(job, mesh, atlas, frames);
  map.image.reserve(frames.size());
  for (Motion& frame : frames) {
    frame = kHyperbolic.compose(placed.root_frame, frame);
    map.image.push_back(position(frame));
  }
  map.corner_image = lift_corners(device, mesh, atlas, frames);
  return map;
}

}  // namespace conformesh

#include <fmt/core.h>

#include <algorithm>

#include "cloud/cloud.hpp"
#include "cloud/noise.hpp"
#include "conformesh/error.hpp"
#include "lattice/genus_check.hpp"
#include "meshing/split.hpp"
#include "meshing/stitch/stitch.hpp"
#include "pipeline/checks.hpp"
#include "pipeline/jobs.hpp"
#include "pipeline/marked_rows.hpp"
#include "quality/self_check.hpp"

namespace conformesh {
namespace {

StitchGoal goal_for(const Options& options) {
  StitchGoal goal{
      options.fill_holes ? Filling::inner : Filling::none, {options.genus}, options.keep_outliers};
  const bool closed_domain = options.domain != Domain::automatic && !is_flat(options.domain);
  if (closed_domain || options.genus > 0) goal.filling = Filling::all;
  if (options.domain == Domain::sphere) goal.handles.max_genus = 0;
  goal.needs_border = is_flat(options.domain) && options.flat.boundary.empty();
  return goal;
}

Cloud prepare_cloud(Job& job, PointsView points, const Options& options) {
  check_options(options);
  check_marked_rows(options.flat, points.count);
  if (options.thin == 0 && points.count <= kMaxPoints) check_memory(points.count);
  Cloud cloud = clean_cloud(job, import_points(job.device(), points), options.keep_outliers);
  if (options.thin > 0) {
    thin_cloud(job, cloud, options.thin);
    check_memory(cloud.size());
  }
  return cloud;
}

std::string describe_cuts(const Stitched& stitched, const Placement& placement) {
  const std::vector<CutHandle>& cuts = stitched.cut_handles;
  const CutHandle& widest =
      *std::max_element(cuts.begin(), cuts.end(),
                        [](const CutHandle& a, const CutHandle& b) { return a.edges < b.edges; });
  return fmt::format(
      "the scan has {} that the domain has no room for, so the mesh is cut there; {} is at {}, {} "
      "edges around. {}",
      cuts.size() == 1 ? "a handle" : fmt::format("{} handles", cuts.size()),
      cuts.size() == 1 ? "it" : "the widest", describe_place(placement, widest.place), widest.edges,
      stitched.components.list[0].boundary_loops > 0
          ? "The scan is open: --domain torus or hyperbolic closes it and keeps its handles"
          : "Leave out --domain and --genus to keep handles");
}

/// Warns of what is doubtful about the mesh, or with Options::strict fails.
void voice_doubts(Job& job, const Stitched& stitched, const Cloud& cloud, const SetAside& set_aside,
                  bool strict) {
  std::vector<std::string> doubts = self_check(stitched.mesh, stitched.doubts, cloud.placement);
  if (!stitched.cut_handles.empty()) {
    doubts.insert(doubts.begin(), describe_cuts(stitched, cloud.placement));
  }
  if (stitched.one_sided_at) {
    doubts.push_back(fmt::format(
        "the surface has only one side, like a Moebius strip, so its mesh is slit or twisted; the "
        "sides meet at {}",
        describe_place(cloud.placement, *stitched.one_sided_at)));
  }
  const std::int64_t unused = set_aside.outliers + set_aside.specks;
  if (20 * unused > cloud.size()) {
    doubts.push_back(fmt::format(
        "{} of {} points lie on no surface that the scan shows, and are left out; if the scan is "
        "noisy, try --thin",
        unused, cloud.size()));
  }
  for (std::string& doubt : doubts) {
    if (strict) throw ComputeError(doubt + " (--strict)");
    job.warn(std::move(doubt));
  }
}

/// Asks the lattice for a second opinion, unless the stars plainly show no handle.
void check_genus(Job& job, const std::vector<Surface>& surfaces, bool in_doubt,
                 const Options& options) {
  if (options.genus) {
    if (surfaces[0].genus >= *options.genus) return;
    throw ComputeError(fmt::format(
        "the points show genus {}, and {} was asked for; a handle or tunnel narrower than the "
        "sampling cannot be recovered",
        surfaces[0].genus, *options.genus));
  }
  const bool asked = in_doubt || options.lattice.epsilon || options.lattice.cell;
  for (const Surface& surface : surfaces) {
    const bool free_genus = surface.boundary_loops == 0 && options.domain != Domain::sphere;
    if (surface.genus == 0 && !(asked && free_genus && &surface == surfaces.data())) continue;
    cross_check_genus(job, surface.mesh.points, surface.placement,
                      {surface.genus, surface.boundary_loops, surface.mesh.corners},
                      options.lattice);
  }
}

Stitched stitch_on(Job& job, const Cloud& cloud, Denoised& denoised, const StitchGoal& goal) {
  const PointTree tree(job.device(), denoised.points.empty() ? cloud.points : denoised.points);
  return stitch(job, tree, denoised.stars, goal);
}

/// Noise that was too slight to be smoothed away beforehand can still crumple a mesh.
void retry_on_smoothed_copy(Job& job, const Cloud& cloud, const StitchGoal& goal,
                            Denoised& denoised, Stitched& stitched) {
  constexpr double kSlightNoise = 0.018;
  constexpr double kWrecked = 20;
  const double excess = stitched.doubts.excess(stitched.doubts.flipped);
  if (!denoised.points.empty() || denoised.relative_noise < kSlightNoise / 3) return;
  if (!(excess > (denoised.relative_noise > kSlightNoise ? 1 : kWrecked))) return;
  Denoised smoothed = denoised_stars(job, {job.device(), cloud.points}, true);
  // Only a wrecked mesh is worth the loss of detail, and none that of a second sheet.
  const double largest_shift = excess > kWrecked ? 6 : kLargestShift;
  if (smoothed.points.empty() || smoothed.noise > largest_shift * denoised.noise) return;
  try {
    Stitched second = stitch_on(job, cloud, smoothed, goal);
    if (demerit(second) > demerit(stitched) - excess / 2) return;
    stitched = std::move(second);
    denoised = std::move(smoothed);
  } catch (const ComputeError&) {
    // Ignored: the first mesh stands, with its warnings.
  }
}

Reconstruction stitch_surfaces(Job& job, PointsView points, const Options& options,
                               const StitchGoal& goal, bool& genus_in_doubt) {
  Device& device = job.device();
  const Cloud cloud = prepare_cloud(job, points, options);
  Denoised denoised = denoised_stars(job, {device, cloud.points}, options.smooth);
  Stitched stitched = stitch_on(job, cloud, denoised, goal);
  retry_on_smoothed_copy(job, cloud, goal, denoised, stitched);

  Reconstruction result;
  result.denoised = !denoised.points.empty();
  result.noise = denoised.noise * cloud.placement.unit;
  result.set_aside = cloud.set_aside;
  result.set_aside.outliers += stitched.outliers;
  result.set_aside.specks = stitched.specks;
  voice_doubts(job, stitched, cloud, result.set_aside, options.strict);

  const Stage stage(job, "stitch");
  result.radii = split_by_component(
      download(device, options.smooth ? denoised.stars.radii : denoised.measured_radii),
      stitched.components);
  result.surfaces = split_into_surfaces(device, std::move(stitched.mesh), stitched.components,
                                        download(device, cloud.rows), cloud.placement);
  genus_in_doubt = stitched.genus_in_doubt;
  return result;
}

Reconstruction reconstruct_for(Job& job, PointsView points, const Options& options,
                               const StitchGoal& goal) {
  bool genus_in_doubt = false;
  Reconstruction scan = stitch_surfaces(job, points, options, goal, genus_in_doubt);
  check_genus(job, scan.surfaces, genus_in_doubt, options);
  if (!options.flat.boundary.empty()) apply_boundary(job, points, scan, options.flat.boundary);
  return scan;
}

}  // namespace

Reconstruction reconstruct(Job& job, PointsView points, const Options& options) {
  return reconstruct_for(job, points, options, goal_for(options));
}

Topology topology(Job& job, PointsView points, const Options& options) {
  StitchGoal goal = goal_for(options);
  goal.handles.on_open_pieces = true;
  Topology result;
  for (const Surface& surface : reconstruct_for(job, points, options, goal).surfaces) {
    ++result.components;
    result.genus += surface.genus;
    for (std::vector<Index> loop : boundary_loops(surface.mesh)) {
      for (Index& entry : loop) entry = surface.rows[surface.mesh.tail(entry)];
      result.boundary_loops.push_back(std::move(loop));
    }
  }
  result.warnings = job.warnings();
  return result;
}

}  // namespace conformesh

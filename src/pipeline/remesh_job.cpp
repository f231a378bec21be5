#include "pipeline/remesh_job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "cloud/cloud.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "device/backends.hpp"
#include "kernels/pipeline/assembly.hpp"
#include "pipeline/checks.hpp"
#include "pipeline/domains.hpp"
#include "pipeline/jobs.hpp"
#include "pipeline/packing.hpp"
#include "remesh/carrying.hpp"
#include "remesh/grids.hpp"

namespace conformesh {
namespace {

constexpr int kFewestQuads = 6;
constexpr int kMostQuads = 50'000'000;
constexpr int kFinestLevel = 8;
constexpr double kFacesAtLevelZero = 1280;
constexpr double kAreaTolerance = 0.05;

void check_grid(const RemeshOptions& grid) {
  if (grid.quads.has_value() == grid.level.has_value()) {
    throw InputError("remeshing needs either --quads N or --level L, and not both");
  }
  if (grid.quads && (*grid.quads < kFewestQuads || *grid.quads > kMostQuads)) {
    throw InputError(fmt::format("cannot make {} quads; give --quads from {} to {}", *grid.quads,
                                 kFewestQuads, kMostQuads));
  }
  const int level = grid.level.value_or(0);
  if (level < 0 || level > kFinestLevel) {
    throw InputError(
        fmt::format("there is no level {}; give --level from 0 to {}", level, kFinestLevel));
  }
  if (grid.all_levels && grid.quads) throw InputError("--all-levels needs --level, not --quads");
  const int vertices = grid.quads.value_or(640 << 2 * level);
  check_memory(std::size_t{grid.adaptive ? 4U : 2U} * vertices,
               fmt::format("the grid's {} vertices", vertices), "ask for a coarser grid");
}

/// An open surface gets the rectangle, which a grid fills, unless the method asks for another
/// domain.
Options options_for_grid(const Surface& largest, Options options) {
  if (largest.genus > 1) {
    throw ComputeError(fmt::format(
        "the scan has genus {}, and only genus 0 and 1 have regular grids; use mesh, or cut the "
        "handles with --genus 0",
        largest.genus));
  }
  const bool any_domain = options.domain == Domain::automatic && options.method == "auto";
  if (any_domain && largest.boundary_loops > 0) options.domain = Domain::rectangle;
  return options;
}

/// Gives the surfaces the points that mesh() would return, in input units.
void move_to_input_units(Device& device, PointsView points, bool smooth,
                         std::vector<Surface>& surfaces) {
  const Array<Vec3> input = smooth ? Array<Vec3>() : import_points(device, points);
  for (Surface& surface : surfaces) {
    std::vector<Vec3>& own = surface.mesh.points;
    if (smooth) {
      const Mirror moved(device, own);
      launch(device, std::ssize(own),
             kernels::ScaleAndShift{moved, surface.placement.unit, surface.placement.origin});
      moved.write_back();
    } else {
      own = download(device, gather(device, input.span(), Mirror(device, surface.rows)));
    }
    surface.placement = {};
  }
}

MapSpace space_of(const SurfaceMap& map) {
  if (map.domain == Domain::sphere) return {MapSpace::sphere};
  if (!map.handles.tau) return {MapSpace::plane};
  return {MapSpace::torus, {map.handles.tau->real(), map.handles.tau->imag()}};
}

/// The patches of each level. Quads are shared out by area, and so are the triangles of smaller
/// surfaces, beside the largest one's full level.
std::vector<std::vector<Patch>> lay_grids(Job& job, PointsView points, const RemeshOptions& grid,
                                          const Options& options, std::vector<Surface>& surfaces,
                                          const std::vector<SurfaceMap>& maps, double& total_area) {
  Device& device = job.device();
  std::vector<SurfaceShape> shapes;
  shapes.reserve(surfaces.size());
  for (const Surface& surface : surfaces) {
    shapes.push_back(shape_of(device, surface, options.normals, options.curvature));
  }
  move_to_input_units(device, points, options.smooth, surfaces);
  std::vector<double> areas;
  areas.reserve(surfaces.size());
  for (const Surface& surface : surfaces)
    areas.push_back(area_of(device, DeviceMesh(device, surface.mesh)));
  total_area = std::accumulate(areas.begin(), areas.end(), 0.0);

  const int last = grid.level.value_or(0);
  const int first = grid.all_levels ? 0 : last;
  std::vector<std::vector<Patch>> levels(last - first + 1);
  for (std::size_t c = 0; c < surfaces.size(); ++c) {
    if (surfaces[c].genus > 1) continue;
    const MapSpace space = space_of(maps[c]);
    const InverseMap inverse(device, surfaces[c].mesh,
                             space.kind == MapSpace::torus ? maps[c].corner_image : maps[c].image,
                             space);
    const double faces = grid.quads ? *grid.quads * areas[c] / total_area
                                    : kFacesAtLevelZero * std::min(areas[c] / areas[0], 1.0);
    const GridRequest request{faces, areas[c], grid.adaptive};
    std::vector<Tiling> tilings = grid.quads ? std::vector{quad_grid(job, inverse, request)}
                                             : triangle_grids(job, inverse, request, first, last);
    for (std::size_t k = 0; k < levels.size(); ++k) {
      if (tilings[k].faces.empty()) continue;
      levels[k].push_back(carry_back(job, std::move(tilings[k]), inverse, surfaces[c], shapes[c]));
    }
  }
  return levels;
}

void add_patch(const Patch& patch, Remeshed& joined) {
  Result& mesh = joined.mesh;
  const auto first = static_cast<Index>(mesh.points.size());
  const auto append_points = [](std::vector<Point>& to, const std::vector<Vec3>& from) {
    for (const Vec3& p : from) to.push_back({p.x, p.y, p.z});
  };
  append_points(mesh.points, patch.surface.mesh.points);
  append_points(mesh.map, patch.tiling.places);
  append_points(mesh.normals, patch.normals);
  mesh.mean_curvature.insert(mesh.mean_curvature.end(), patch.curvatures.begin(),
                             patch.curvatures.end());
  mesh.source_index.insert(mesh.source_index.end(), patch.surface.rows.begin(),
                           patch.surface.rows.end());
  for (const RowBlend& blend : patch.blends) joined.blends.push_back(std::bit_cast<Blend>(blend));
  for (const Index corner : patch.tiling.faces) mesh.faces.push_back(first + corner);
  mesh.face_size = patch.tiling.face_size;
  mesh.component.resize(mesh.points.size(), mesh.report.components++);
  mesh.report.genus += patch.surface.genus;
  mesh.report.boundary_loops += patch.surface.boundary_loops;
}

Remeshed join_patches(Device& device, std::vector<Patch> patches, const Report& scan_report) {
  if (patches.empty()) {
    throw ComputeError("no cell of so coarse a grid fits within the scan; ask for a finer one");
  }
  QualityMeter meter;
  std::vector<std::vector<Vec3>*> flat_images;
  for (Patch& patch : patches) {
    measure_patch(device, patch, meter);
    if (patch.space.kind != MapSpace::sphere) flat_images.push_back(&patch.tiling.places);
  }
  pack_side_by_side(device, flat_images);

  Remeshed joined{.mesh = {.report = scan_report}};
  Result& mesh = joined.mesh;
  for (const Patch& patch : patches) add_patch(patch, joined);
  if (patches.size() == 1) mesh.component.clear();
  mesh.report.points = std::ssize(mesh.points);
  mesh.report.faces = std::ssize(mesh.faces) / mesh.face_size;
  mesh.report.quality = meter.finish(1);
  return joined;
}

std::vector<std::string> doubts_about(const Report& report, const RemeshOptions& grid,
                                      const Reconstruction& scan, double scan_area) {
  std::vector<std::string> doubts;
  if (report.components < std::ssize(scan.surfaces)) {
    doubts.push_back(fmt::format(
        "{} of {} components are left out, being too small for the grid or of genus 2 or more",
        std::ssize(scan.surfaces) - report.components, scan.surfaces.size()));
  }
  if (std::abs(report.quality.area / scan_area - 1) > kAreaTolerance) {
    doubts.push_back(fmt::format(
        "the grid has {:.0f}% of the scan's area; {}", 100 * report.quality.area / scan_area,
        grid.adaptive ? "ask for a finer one"
                      : "--adaptive keeps limbs and other parts that the map shrinks"));
  }
  if (grid.quads && std::abs(report.faces - *grid.quads) > *grid.quads / 4) {
    doubts.push_back(fmt::format("the nearest grid to {} quads has {}", *grid.quads, report.faces));
  }
  return doubts;
}

}  // namespace

std::vector<Remeshed> remesh(Job& job, PointsView points, const RemeshOptions& grid,
                             const Options& options) {
  check_grid(grid);
  Reconstruction scan = reconstruct(job, points, options);
  const std::vector<SurfaceMap> maps =
      map_surfaces(job, scan, options_for_grid(scan.surfaces[0], options));
  const Report report{.backend = job.device().name(),
                      .domain = to_string(maps[0].domain),
                      .method = maps[0].method,
                      .input_points = static_cast<std::int64_t>(points.count),
                      .set_aside = scan.set_aside,
                      .noise = scan.noise,
                      .sphere = maps[0].sphere,
                      .flat = maps[0].flat,
                      .handles = maps[0].handles};

  std::vector<Remeshed> levels;
  double scan_area = 0;
  {
    const Stage stage(job, "remesh");
    for (auto& patches : lay_grids(job, points, grid, options, scan.surfaces, maps, scan_area)) {
      levels.push_back(join_patches(job.device(), std::move(patches), report));
    }
  }
  for (Remeshed& level : levels) {
    Report& own = level.mesh.report;
    own.seconds = job.stage_times();
    own.warnings = job.warnings();
    for (const std::string& doubt : doubts_about(own, grid, scan, scan_area)) {
      if (options.strict && &level == &levels.back()) throw ComputeError(doubt + " (--strict)");
      own.warnings.push_back(doubt);
    }
  }
  return levels;
}

std::vector<Remeshed> remesh(PointsView points, const RemeshOptions& grid, const Options& options) {
  std::vector<Remeshed> levels;
  run_job(options.execution, points,
          [&](Job& job) { levels = remesh(job, points, grid, options); });
  return levels;
}

}  // namespace conformesh

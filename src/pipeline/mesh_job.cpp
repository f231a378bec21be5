#include <fmt/core.h>

#include "cloud/cloud.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "device/backends.hpp"
#include "kernels/cloud/cleaning.hpp"
#include "kernels/pipeline/assembly.hpp"
#include "operators/mls.hpp"
#include "pipeline/assembly.hpp"
#include "pipeline/checks.hpp"
#include "pipeline/domains.hpp"
#include "pipeline/jobs.hpp"
#include "pipeline/marked_rows.hpp"
#include "quality/measure.hpp"
#include "quality/validate.hpp"

namespace conformesh {
namespace {

template <class T>
void append_to(std::vector<T>& all, std::vector<T> part) {
  if (all.empty()) {
    all = std::move(part);
  } else {
    all.insert(all.end(), part.begin(), part.end());
  }
}

void add_shape(Device& device, const Surface& surface, const Options& options, Vertices& vertices) {
  if (!options.normals && !options.curvature) return;
  const DeviceMesh mesh(device, surface.mesh);
  const MlsShape shape = mls_shape(device, mesh, first_half_edges(device, mesh));
  if (options.normals) append_to(vertices.normals, download(device, shape.normals));
  if (!options.curvature) return;
  for (const double h : download(device, shape.mean_curvature)) {
    vertices.mean_curvature.push_back(h / surface.placement.unit);
  }
}

void restore_measured_points(Device& device, Span<const Vec3> input, Surface& surface) {
  const Mirror points(device, surface.mesh.points);
  launch(device, surface.mesh.vertex_count(),
         kernels::PlacePoints{input, Mirror(device, surface.rows), surface.placement.origin,
                              1 / surface.placement.unit, points});
  points.write_back();
}

std::vector<Vec3> in_input_units(Device& device, std::vector<Vec3> points,
                                 const Placement& placement) {
  const Mirror mirror(device, points);
  launch(device, std::ssize(points),
         kernels::ScaleAndShift{mirror, placement.unit, placement.origin});
  mirror.write_back();
  return points;
}

Report start_report(const Job& job, PointsView points, const Reconstruction& scan,
                    const std::vector<SurfaceMap>& maps) {
  Report report{.backend = job.device().name(),
                .domain = to_string(maps[0].domain),
                .method = maps[0].method,
                .input_points = static_cast<std::int64_t>(points.count),
                .set_aside = scan.set_aside,
                .components = static_cast<int>(maps.size()),
                .noise = scan.noise,
                .flat = maps[0].flat,
                .handles = maps[0].handles};
  for (std::size_t c = 0; c < maps.size(); ++c) {
    report.genus += scan.surfaces[c].genus;
    report.boundary_loops += scan.surfaces[c].boundary_loops;
    report.sphere.crowded_points += maps[c].sphere.crowded_points;
  }
  return report;
}

/// Validates and measures each mapped surface, and moves what the result needs out of it.
Vertices finish_surfaces(Job& job, PointsView points, const Options& options, Reconstruction scan,
                         std::vector<SurfaceMap> maps, Report& report) {
  const Stage stage(job, "validate and measure");
  Device& device = job.device();
  const bool restore = scan.denoised && !options.smooth;
  const Array<Vec3> input = restore ? import_points(device, points) : Array<Vec3>();
  QualityMeter meter;
  Vertices vertices;
  for (Index c = 0; c < std::ssize(maps); ++c) {
    Surface& surface = scan.surfaces[c];
    SurfaceMap& map = maps[c];
    validate(device, surface, map.image);
    job.poll();
    add_shape(device, surface, options, vertices);
    if (restore) restore_measured_points(device, input, surface);
    const bool lifted = !map.corner_image.empty();
    meter.add(device, surface.mesh, scan.radii[c],
              {lifted ? map.corner_image : map.image, lifted, map.domain == Domain::sphere});

    if (const auto first = static_cast<Index>(vertices.rows.size()); first > 0) {
      for (Index& corner : surface.mesh.corners) corner += first;
    }
    append_to(vertices.corners, std::move(surface.mesh.corners));
    append_to(vertices.rows, std::move(surface.rows));
    append_to(vertices.image, std::move(map.image));
    if (maps.size() > 1) vertices.component.resize(vertices.rows.size(), c);
    if (options.smooth) {
      append_to(vertices.moved_points,
                in_input_units(device, std::move(surface.mesh.points), surface.placement));
    }
  }
  report.quality = meter.finish(scan.surfaces[0].placement.unit);
  return vertices;
}

/// Flat maps and crowded points come with their own warnings of folds.
void check_map(Job& job, const Report& report, bool strict) {
  if (report.quality.folds == 0) return;
  const std::string doubt = fmt::format("the map folds {} of the faces", report.quality.folds);
  if (strict) throw ComputeError(doubt + " (--strict)");
  if (!is_flat(parse_domain(report.domain)) && report.sphere.crowded_points == 0) job.warn(doubt);
}

Result mesh_or_map(Job& job, PointsView points, const Options& options, bool with_faces) {
  Reconstruction scan = reconstruct(job, points, options);
  Options snapped = options;
  snapped.flat.corners = focus_on_rows(job, points, scan, options.flat.corners);
  std::vector<SurfaceMap> maps = map_surfaces(job, scan, snapped);
  Report report = start_report(job, points, scan, maps);
  Vertices vertices =
      finish_surfaces(job, points, options, std::move(scan), std::move(maps), report);
  check_map(job, report, options.strict);
  Result result = assemble_result(job, points, std::move(vertices), !with_faces);
  report.points = std::ssize(result.points);
  report.faces = std::ssize(result.faces) / 3;
  report.seconds = job.stage_times();
  report.warnings = job.warnings();
  result.report = std::move(report);
  return result;
}

template <class Value>
Value run_public(Value (*work)(Job&, PointsView, const Options&), PointsView points,
                 const Options& options) {
  Value value;
  run_job(options.execution, points, [&](Job& job) { value = work(job, points, options); });
  return value;
}

}  // namespace

Result mesh(Job& job, PointsView points, const Options& options) {
  return mesh_or_map(job, points, options, true);
}
Result map(Job& job, PointsView points, const Options& options) {
  return mesh_or_map(job, points, options, false);
}

Result mesh(PointsView points, const Options& options) {
  return run_public<Result>(mesh, points, options);
}
Result map(PointsView points, const Options& options) {
  return run_public<Result>(map, points, options);
}
Topology topology(PointsView points, const Options& options) {
  return run_public<Topology>(topology, points, options);
}

}  // namespace conformesh

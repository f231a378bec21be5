// From a landmarked cloud to its conformal map onto the disk, or onto the rectangle of its corners.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "cloud/cloud.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "device/backends.hpp"
#include "maps/flat/flat_map.hpp"
#include "pipeline/jobs.hpp"
#include "pipeline/registration.hpp"

namespace conformesh {
namespace {

/// How far a landmark or corner may snap, in diagonals of the surface's bounding box, or in lengths
/// of the longest edge at the vertex if that is more.
constexpr double kFarthestSnap = 0.05;
constexpr double kFarthestSnapInEdges = 2;

/// Snaps the positions that the user gave to the vertices of a surface.
class MarkSnapper {
 public:
  MarkSnapper(const Mesh& mesh, const std::vector<Vec3>& measured)
      : measured_(measured), longest_edge2_(measured.size()) {
    Box box;
    for (const Vec3 p : measured) box.add(p);
    diagonal_ = norm(box.high - box.low);
    for (Index h = 0; h < mesh.half_edge_count(); ++h) {
      double& longest = longest_edge2_[mesh.tail(h)];
      longest = std::max(longest, norm2(measured[mesh.head(h)] - measured[mesh.tail(h)]));
    }
  }

  /// For each mark, the position in `candidates` of the nearest one. `kind` and `place` name the
  /// marks and the candidates in messages.
  std::vector<Index> snap(const std::vector<Point>& marks, const std::vector<Index>& candidates,
                          const char* kind, const char* place) const {
    std::vector<Index> slots;
    for (const Point& mark : marks) {
      const std::size_t number = slots.size() + 1;
      const Vec3 p{mark[0], mark[1], mark[2]};
      if (!std::isfinite(norm2(p))) {
        throw InputError(fmt::format("{} {} is not a finite point; pick it again", kind, number));
      }
      const auto nearest = std::min_element(
          candidates.begin(), candidates.end(),
          [&](Index a, Index b) { return norm2(measured_[a] - p) < norm2(measured_[b] - p); });
      const double distance = norm(measured_[*nearest] - p);
      if (distance > kFarthestSnap * diagonal_ &&
          distance > kFarthestSnapInEdges * std::sqrt(longest_edge2_[*nearest])) {
        throw InputError(fmt::format(
            "{} {} is far from {}: {:.3g} away, where the surface is {:.3g} across; check that it "
            "belongs to this cloud and has the same units",
            kind, number, place, distance, diagonal_));
      }
      const auto slot = static_cast<Index>(nearest - candidates.begin());
      if (const auto twin = std::find(slots.begin(), slots.end(), slot); twin != slots.end()) {
        throw InputError(fmt::format(
            "{} {} is repeated: it falls on the same point as {} {}; move or remove one of them",
            kind, number, kind, twin - slots.begin() + 1));
      }
      slots.push_back(slot);
    }
    return slots;
  }

 private:
  const std::vector<Vec3>& measured_;
  std::vector<double> longest_edge2_;
  double diagonal_ = 0;
};

std::vector<Index> outline_of(const Mesh& mesh) {
  std::vector<Index> outline = boundary_loops(mesh).front();
  for (Index& h : outline) h = mesh.tail(h);
  return outline;
}

/// Whether four positions along a loop run backwards. Throws if they run neither way.
bool corners_run_backwards(const std::vector<Index>& slots) {
  int descents = 0;
  for (int k = 0; k < 4; ++k) descents += slots[(k + 1) % 4] < slots[k] ? 1 : 0;
  if (descents == 2) {
    throw InputError("the corners are not in order along the boundary; list them one way round");
  }
  return descents == 3;
}

void turn_inside_out(Device& device, Mesh& mesh) {
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    std::swap(mesh.corners[h + 1], mesh.corners[h + 2]);
  }
  link_twins(device, mesh);
}

void measure_bulge(const Mesh& mesh, FlattenedCloud& flat) {
  Vec3 normal{0, 0, 0}, centroid{0, 0, 0}, rim{0, 0, 0};
  double area = 0, perimeter = 0;
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    const Vec3 a = mesh.points[mesh.tail(h)], b = mesh.points[mesh.head(h)];
    if (mesh.twins[h] == kNone) {
      rim += 0.5 * norm(b - a) * (a + b);
      perimeter += norm(b - a);
    }
    if (h % 3 != 0) continue;
    const Vec3 c = mesh.points[mesh.apex(h)];
    const Vec3 vector_area = 0.5 * area_normal(a, b, c);
    normal += vector_area;
    centroid += norm(vector_area) / 3 * (a + b + c);
    area += norm(vector_area);
  }
  normal = normalized(normal);
  flat.normal = {normal.x, normal.y, normal.z};
  flat.bulge = dot(centroid / area - rim / perimeter, normal) / std::sqrt(area);
}

Surface open_patch(Job& job, PointsView points, const Options& options, Report* report) {
  Reconstruction pieces = reconstruct(job, points, options);
  Surface& surface = pieces.surfaces.front();
  if (surface.boundary_loops == 0 || surface.genus != 0) {
    throw ComputeError(fmt::format("the surface {}; crop it to an open patch without handles",
                                   surface.genus != 0 ? "has handles" : "is closed"));
  }
  if (pieces.surfaces.size() > 1) {
    job.warn(fmt::format("only the largest of {} pieces is used", pieces.surfaces.size()));
  }
  if (report != nullptr) {
    report->input_points = static_cast<std::int64_t>(points.count);
    report->set_aside = pieces.set_aside;
    report->noise = pieces.noise;
  }
  return std::move(surface);
}

FlattenedCloud flatten_unnamed(Job& job, const LandmarkedCloud& cloud, Report* report) {
  if (!cloud.corners.empty() && cloud.corners.size() != 4) {
    throw InputError(fmt::format("there are {} corners; give four", cloud.corners.size()));
  }
  Device& device = job.device();
  Options options;
  options.domain = cloud.corners.empty() ? Domain::disk : Domain::rectangle;
  options.fill_holes = true;
  Surface surface = open_patch(job, cloud.points, options, report);
  const std::vector<Vec3> measured = download(
      device,
      gather(device, import_points(device, cloud.points).span(), upload(device, surface.rows)));

  FlattenedCloud flat;
  const MarkSnapper snapper(surface.mesh, measured);
  std::vector<Index> everywhere(measured.size());
  std::iota(everywhere.begin(), everywhere.end(), 0);
  flat.landmarks = snapper.snap(cloud.landmarks, everywhere, "landmark", "the cloud");
  flat.boundary = outline_of(surface.mesh);
  if (!cloud.corners.empty()) {
    const std::vector<Index> slots =
        snapper.snap(cloud.corners, flat.boundary, "corner", "the boundary");
    if (corners_run_backwards(slots)) turn_inside_out(device, surface.mesh);
    for (const Index slot : slots)
      options.flat.corners.push_back(surface.rows[flat.boundary[slot]]);
  }
  std::sort(flat.boundary.begin(), flat.boundary.end());

  const FlatMap chart = map_to_flat(job, surface, options.domain, options);
  measure_bulge(surface.mesh, flat);
  flat.modulus = chart.figures.modulus.value_or(0);
  flat.source_index = std::move(surface.rows);
  for (const Vec3 p : measured) flat.points.push_back({p.x, p.y, p.z});
  for (const Vec2 z : chart.image) flat.map.push_back({z.x, z.y, 0});
  return flat;
}

}  // namespace

Job subjob(Job& parent) {
  Execution execution;
  execution.progress = [&parent](std::string_view) {
    parent.poll();
    return true;
  };
  return Job(parent.device(), execution);
}

FlattenedCloud flatten(Job& job, const LandmarkedCloud& cloud, Report* report) {
  const Stage stage(job, "flatten");
  const std::string name = cloud.name.empty() ? "the cloud" : cloud.name;
  const auto named = [&](const std::string& message) { return name + ": " + message; };
  Job own = subjob(job);
  FlattenedCloud flat;
  try {
    flat = flatten_unnamed(own, cloud, report);
  } catch (const InputError& error) {
    throw InputError(named(error.what()));
  } catch (const ComputeError& error) {
    throw ComputeError(named(error.what()));
  }
  flat.name = name;
  for (const std::string& warning : own.warnings()) flat.warnings.push_back(named(warning));
  return flat;
}

FlattenedCloud flatten(const LandmarkedCloud& cloud, const Execution& execution) {
  FlattenedCloud flat;
  run_job(execution, cloud.points.memory, [&](Job& job) { flat = flatten(job, cloud); });
  return flat;
}

}  // namespace conformesh

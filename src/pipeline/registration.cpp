// Algorithms 3 and 4 of Meng, Choi and Lui 2016: both clouds to rectangles, the Teichmüller map
// between these, and back from the target's rectangle to its surface.
#include "pipeline/registration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "cloud/neighbours.hpp"
#include "conformesh/error.hpp"
#include "device/backends.hpp"
#include "maps/teichmuller/corners.hpp"
#include "meshing/flips.hpp"
#include "meshing/locate.hpp"
#include "operators/mls.hpp"

namespace conformesh {
namespace {

constexpr std::string_view kDifferentialMethod = "quadratic-differential";
constexpr std::string_view kTempoMethod = "tempo";
constexpr double kPublishedGamma = 0.5;

/// The quadratic-differential scheme's cost grows with the cube of the number of landmarks.
constexpr std::size_t kMostLandmarksForDifferentials = 150;

/// A map that folds a larger share of the faces is no registration.
constexpr double kMostFolds = 0.05;

void check_landmark_counts(const std::string& a, std::size_t in_a, const std::string& b,
                           std::size_t in_b) {
  if (in_a == in_b) return;
  throw InputError(fmt::format(
      "the landmark lists have different lengths: {} for {} and {} for {}; list the same features "
      "in the same order for both",
      in_a, a, in_b, b));
}

/// A FlattenedCloud may have been stored, or put together by the caller.
void check_flattened(const FlattenedCloud& cloud) {
  const auto is_vertex = [&](Index vertex) {
    return vertex >= 0 && vertex < std::ssize(cloud.map);
  };
  const auto is_finite = [](const Point& p) { return std::isfinite(p[0] + p[1]); };
  std::vector<Index> landmarks = cloud.landmarks;
  std::sort(landmarks.begin(), landmarks.end());
  if (std::all_of(landmarks.begin(), landmarks.end(), is_vertex) &&
      std::adjacent_find(landmarks.begin(), landmarks.end()) == landmarks.end() &&
      std::all_of(cloud.boundary.begin(), cloud.boundary.end(), is_vertex) &&
      std::is_sorted(cloud.boundary.begin(), cloud.boundary.end()) &&
      std::all_of(cloud.map.begin(), cloud.map.end(), is_finite) && cloud.modulus >= 0) {
    return;
  }
  throw InputError(fmt::format("{} is not as flatten() made it; flatten it again", cloud.name));
}

TeichmullerMap map_by_method(Job& job, const Matching& matching, const RectangleSample& sample,
                             std::string_view method, const RegistrationOptions& options) {
  if (method == kDifferentialMethod) return teichmuller_map(job, matching, sample);
  return tempo_map(job, matching, sample, options.gamma.value_or(kPublishedGamma));
}

std::vector<Vec3> positions_on(Job& job, const FlattenedCloud& target, const RectanglePair& pair,
                               const std::vector<Vec2>& image) {
  const Stage stage(job, "interpolate");
  Device& device = job.device();
  const RectangleSample sample = sample_rectangle(job, target, pair.target, pair.matched);
  std::vector<Vec3> queries, points;
  for (const Vec2 z : image) queries.push_back({z.x, z.y, 0});
  for (const Point& p : target.points) points.push_back({p[0], p[1], p[2]});
  const DeviceMesh rectangle(device, sample.mesh);
  const Locator locator(device, rectangle, Ambient::plane);
  const Array<Location> locations = locator.locate(Mirror(device, queries));
  return download(device, locator.interpolate(locations, Mirror(device, points)));
}

std::vector<double> mu_norms(Device& device, const Mesh& rectangle,
                             const std::vector<Vec2>& image) {
  const Mirror points(device, rectangle.points);
  const Array<Index> neighbours =
      nearest_neighbours(device, PointTree(device, points), kMlsNeighbours);
  const Array<Vec2> mu = mls_beltrami(device, {points, neighbours}, Mirror(device, image));
  std::vector<double> norms;
  for (const Vec2 value : download(device, mu)) norms.push_back(norm(value));
  return norms;
}

void measure_registration(Job& job, const RectangleSample& sample, const std::vector<Vec2>& image,
                          Registration& result) {
  const Stage stage(job, "measure");
  result.folds = std::ssize(folded_faces(job.device(), sample.mesh, image));
  if (static_cast<double>(result.folds) > kMostFolds * sample.mesh.face_count()) {
    throw ComputeError(fmt::format(
        "matching these landmarks folds {} of {} faces; check that both lists name the same "
        "features in the same order",
        result.folds, sample.mesh.face_count()));
  }
  if (result.folds > 0) {
    job.warn(fmt::format(
        "the map folds {} faces: the landmarks ask for more distortion than the points resolve; "
        "check that they correspond",
        result.folds));
  }
  result.mu = mu_norms(job.device(), sample.mesh, image);
  const auto count = static_cast<double>(result.mu.size());
  result.mean_mu = std::accumulate(result.mu.begin(), result.mu.end(), 0.0) / count;
  for (const double mu : result.mu) result.variance_mu += square(mu - result.mean_mu) / count;
}

/// Fills in the mesh, with the vertices in the order of the input's rows.
void arrange_by_row(const FlattenedCloud& source, const Mesh& faces, const std::vector<Vec2>& image,
                    const std::vector<Vec3>& positions, Registration& result) {
  std::vector<Index> order(image.size()), place(image.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](Index a, Index b) { return source.source_index[a] < source.source_index[b]; });
  const std::vector<double> mu = std::exchange(result.mu, {});
  for (const Index vertex : order) {
    place[vertex] = static_cast<Index>(result.mu.size());
    result.mu.push_back(mu[vertex]);
    result.mesh.points.push_back({positions[vertex].x, positions[vertex].y, positions[vertex].z});
    result.mesh.map.push_back({image[vertex].x, image[vertex].y, 0});
    result.mesh.source_index.push_back(source.source_index[vertex]);
  }
  for (const Index vertex : faces.corners) result.mesh.faces.push_back(place[vertex]);
}

void check_pair(Job& job, const FlattenedCloud& a, const FlattenedCloud& b,
                const RegistrationOptions& options) {
  check_registration_options(options);
  check_landmark_counts(a.name, a.landmarks.size(), b.name, b.landmarks.size());
  for (const FlattenedCloud* cloud : {&a, &b}) {
    check_flattened(*cloud);
    for (const std::string& warning : cloud->warnings) job.warn(warning);
  }
}

std::vector<Point> landmark_images(const FlattenedCloud& cloud) {
  std::vector<Point> images;
  images.reserve(cloud.landmarks.size());
  for (const Index vertex : cloud.landmarks) images.push_back(cloud.map[vertex]);
  return images;
}

LandmarkedCloud with_name(LandmarkedCloud cloud, const char* unless_named) {
  if (cloud.name.empty()) cloud.name = unless_named;
  return cloud;
}

}  // namespace

void check_registration_options(const RegistrationOptions& options) {
  const std::string& method = options.method;
  if (method != "auto" && method != kDifferentialMethod && method != kTempoMethod) {
    throw InputError(fmt::format("there is no registration method \"{}\"; use auto, {} or {}",
                                 method, kDifferentialMethod, kTempoMethod));
  }
  if (options.gamma && method != kTempoMethod) {
    throw InputError("only the method tempo has a gamma; add --method tempo, or leave out --gamma");
  }
  if (options.gamma && !(*options.gamma > 0)) {
    throw InputError(fmt::format("gamma must be positive; try {}", kPublishedGamma));
  }
}

std::string registration_method(const RegistrationOptions& options, std::size_t landmarks) {
  if (options.method != "auto") return options.method;
  return std::string(landmarks > kMostLandmarksForDifferentials ? kTempoMethod
                                                                : kDifferentialMethod);
}

void trim_for_distances(FlattenedCloud& cloud, const RegistrationOptions& options) {
  cloud.points = std::vector<Point>();
  cloud.source_index = std::vector<Index>();
  if (registration_method(options, cloud.landmarks.size()) == kTempoMethod) return;
  std::vector<Point> map = landmark_images(cloud);
  std::vector<Index> boundary;
  for (Index kept = 0; kept < std::ssize(map); ++kept) {
    Index& vertex = cloud.landmarks[kept];
    if (std::binary_search(cloud.boundary.begin(), cloud.boundary.end(), vertex)) {
      boundary.push_back(kept);
    }
    vertex = kept;
  }
  cloud.map = std::move(map);
  cloud.boundary = std::move(boundary);
}

double shape_distance(Job& job, const FlattenedCloud& a, const FlattenedCloud& b,
                      const RegistrationOptions& options) {
  check_pair(job, a, b, options);
  // A fixed order gives the same bits whichever cloud comes first.
  const bool swap = landmark_images(b) < landmark_images(a);
  const FlattenedCloud& first = swap ? b : a;
  const FlattenedCloud& second = swap ? a : b;
  const RectanglePair pair = pair_rectangles(job, first, second);
  if (registration_method(options, a.landmarks.size()) == kDifferentialMethod) {
    return teichmuller_distance(job, pair.matching);
  }
  const auto from = [&](const FlattenedCloud& cloud, const RectangleChart& chart,
                        const Matching& matching) {
    const RectangleSample sample = sample_rectangle(job, cloud, chart, pair.matched);
    return map_by_method(job, matching, sample, kTempoMethod, options).distance;
  };
  const double there = from(first, pair.source, pair.matching);
  return (there + from(second, pair.target, pair.matching.reversed())) / 2;
}

Registration register_flattened(Job& job, const FlattenedCloud& source,
                                const FlattenedCloud& target, const RegistrationOptions& options) {
  check_pair(job, source, target, options);
  const RectanglePair pair = pair_rectangles(job, source, target);
  const std::string method = registration_method(options, source.landmarks.size());
  const RectangleSample sample = sample_rectangle(job, source, pair.source, pair.matched);
  const TeichmullerMap map = map_by_method(job, pair.matching, sample, method, options);

  Registration result;
  result.distance = map.distance;
  result.iterations = map.iterations;
  measure_registration(job, sample, map.image, result);
  const std::vector<Vec3> positions = positions_on(job, target, pair, map.image);
  for (std::size_t j = 0; j < source.landmarks.size(); ++j) {
    const Point& wanted = target.points[target.landmarks[j]];
    const Vec3 miss = positions[source.landmarks[j]] - Vec3{wanted[0], wanted[1], wanted[2]};
    result.landmark_error = std::max(result.landmark_error, norm(miss));
  }
  arrange_by_row(source, sample.mesh, map.image, positions, result);

  Report& report = result.mesh.report;
  report.backend = job.device().name();
  report.domain = to_string(Domain::rectangle);
  report.method = method;
  report.points = sample.mesh.vertex_count();
  report.faces = sample.mesh.face_count();
  report.quality.mean_mu = result.mean_mu;
  report.quality.folds = result.folds;
  report.components = report.boundary_loops = 1;
  report.flat.modulus = pair.target.height();
  report.seconds = job.stage_times();
  report.warnings = job.warnings();
  return result;
}

Registration register_clouds(Job& job, const LandmarkedCloud& source, const LandmarkedCloud& target,
                             const RegistrationOptions& options) {
  check_registration_options(options);
  const LandmarkedCloud from = with_name(source, "the source");
  const LandmarkedCloud to = with_name(target, "the target");
  check_landmark_counts(from.name, from.landmarks.size(), to.name, to.landmarks.size());
  Report counts;
  const FlattenedCloud flat_source = flatten(job, from, &counts);
  Registration result = register_flattened(job, flat_source, flatten(job, to), options);
  result.mesh.report.input_points = counts.input_points;
  result.mesh.report.set_aside = counts.set_aside;
  result.mesh.report.noise = counts.noise;
  return result;
}

Registration register_clouds(const LandmarkedCloud& source, const LandmarkedCloud& target,
                             const RegistrationOptions& options) {
  const Memory memory = source.points.memory == Memory::host ? target.points.memory : Memory::cuda;
  Registration result;
  run_job(options.execution, memory,
          [&](Job& job) { result = register_clouds(job, source, target, options); });
  return result;
}

ShapeDistance shape_distance(const FlattenedCloud& a, const FlattenedCloud& b,
                             const RegistrationOptions& options) {
  ShapeDistance result;
  run_job(options.execution, Memory::host, [&](Job& job) {
    result.distance = shape_distance(job, a, b, options);
    result.warnings = job.warnings();
  });
  return result;
}

}  // namespace conformesh

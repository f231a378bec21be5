#include "sphere/checks.hpp"

#include <algorithm>
#include <random>

#include "pipeline/jobs.hpp"

namespace conformesh {
namespace {

double angle_opposite(const Mesh& mesh, const std::vector<Vec3>& at, Index h) {
  const Vec3 apex = at[mesh.apex(h)];
  return angle_between(at[mesh.tail(h)] - apex, at[mesh.head(h)] - apex);
}

}  // namespace

Surface closed_surface_of(Job& job, PointsView points) {
  Options options;
  options.domain = Domain::sphere;
  return std::move(reconstruct(job, points, options).surfaces[0]);
}

double mean_angle_error(const Mesh& mesh, const std::vector<Vec3>& image) {
  double sum = 0;
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    sum += std::abs(angle_opposite(mesh, mesh.points, h) - angle_opposite(mesh, image, h));
  }
  return sum / mesh.half_edge_count() * 180 / kPi;
}

double delaunay_ratio(const Mesh& mesh) {
  double count = 0;
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (h < mesh.twins[h]) continue;
    count +=
        angle_opposite(mesh, mesh.points, h) + angle_opposite(mesh, mesh.points, mesh.twins[h]) <=
        kPi + 1e-9;
  }
  return 2 * count / mesh.half_edge_count();
}

double area_in_input_units(const Surface& surface) {
  const Mesh& mesh = surface.mesh;
  double area = 0;
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    area += norm(area_normal(mesh.points[mesh.tail(h)], mesh.points[mesh.head(h)],
                             mesh.points[mesh.apex(h)]));
  }
  return area / 2 * square(surface.placement.unit);
}

int count_folds(const Mesh& mesh, const std::vector<Vec3>& image, double resolved) {
  int folds = 0;
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    const Vec3 a = image[mesh.tail(h)];
    const Vec3 b = image[mesh.head(h)];
    const Vec3 c = image[mesh.apex(h)];
    if (std::min({norm(a - b), norm(b - c), norm(c - a)}) < resolved) continue;
    folds += !(dot(area_normal(a, b, c), a) > 0);
  }
  return folds;
}

double distance_from_moebius(const std::vector<Vec3>& points, const std::vector<Vec3>& image) {
  constexpr int kSamples = 1000;
  std::mt19937 random(1);
  double sum = 0;
  for (int sample = 0; sample < kSamples; ++sample) {
    std::size_t at[4];
    for (std::size_t k = 0; k < 4; ++k) at[k] = random() % (points.size() / 4) * 4 + k;
    const auto cross_ratio = [&](const std::vector<Vec3>& p) {
      return norm(p[at[0]] - p[at[1]]) * norm(p[at[2]] - p[at[3]]) /
             (norm(p[at[0]] - p[at[2]]) * norm(p[at[1]] - p[at[3]]));
    };
    sum += std::abs(std::log(cross_ratio(image) / cross_ratio(points)));
  }
  return sum / kSamples;
}

}  // namespace conformesh

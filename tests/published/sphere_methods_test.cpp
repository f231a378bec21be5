// The north-south and relaxation methods, through mesh().
#include <algorithm>

#include "conformesh/error.hpp"
#include "conformesh/io.hpp"
#include "conformesh/sample.hpp"
#include "pipeline/jobs.hpp"
#include "support/devices.hpp"
#include "support/shared_data.hpp"

namespace conformesh {
namespace {

using PublishedTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(PublishedTest);

Options sphere_method(const std::string& method, const std::string& weight = "") {
  return {.domain = Domain::sphere, .method = method, .sphere = {weight}};
}

/// Checks that the faces are a closed oriented surface of genus 0, and returns the angle error.
double angle_error_of_sphere(const Result& result) {
  std::vector<std::pair<int, int>> edges, reversed;
  for (Index h = 0; h < std::ssize(result.faces); ++h) {
    edges.emplace_back(result.faces[h], result.faces[next_edge(h)]);
    reversed.emplace_back(result.faces[next_edge(h)], result.faces[h]);
  }
  std::sort(edges.begin(), edges.end());
  std::sort(reversed.begin(), reversed.end());
  EXPECT_TRUE(edges == reversed);
  EXPECT_TRUE(std::adjacent_find(edges.begin(), edges.end()) == edges.end());
  EXPECT_EQ(result.faces.size() / 3, 2 * result.points.size() - 4);
  EXPECT_EQ(result.report.quality.folds, 0);
  return result.report.quality.mean_angle_error;
}

/// Every `stride`-th point of a shared scan; none if it is absent.
std::vector<Point> published_scan(const std::string& name, std::size_t stride = 1) {
  const std::string path = shared_file("data/scans/" + name + ".ply");
  if (path.empty()) return {};
  const PointCloud cloud = read_cloud(path);
  std::vector<Point> points;
  for (std::size_t row = 0; row < cloud.size(); row += stride) points.push_back(cloud.point(row));
  return points;
}

TEST_P(PublishedTest, SlowNorthSouthMapsAnEllipsoidConformallyAndEvenly) {
  const Result result = mesh(job(), sample(Shape::ellipsoid, 1500), sphere_method("north-south"));
  EXPECT_EQ(result.report.method, "north-south");
  EXPECT_LT(angle_error_of_sphere(result), 2);
  EXPECT_EQ(result.report.warnings, std::vector<std::string>());
  const auto north =
      std::count_if(result.map.begin(), result.map.end(), [](const Point& u) { return u[2] > 0; });
  EXPECT_NEAR(static_cast<double>(north), 750, 450);
}

TEST(Published, SlowEveryMlsWeightGivesASphereOfItsOwn) {
  const std::vector<Point> points = sample(Shape::ellipsoid, 1000);
  const double own = angle_error_of_sphere(mesh(points, sphere_method("north-south", "gaussian")));
  for (const char* weight : {"constant", "exponential", "inverse-square", "wendland", "special"}) {
    const double error = angle_error_of_sphere(mesh(points, sphere_method("north-south", weight)));
    EXPECT_NE(error, own) << weight;
    EXPECT_LT(error, 6) << weight;
    RecordProperty(weight, std::to_string(error));
  }
}

TEST_P(PublishedTest, SlowRelaxationGivesASphereWithEveryWeight) {
  const std::vector<Point> points = sample(Shape::ellipsoid, 800);
  for (const char* weight : {"uniform", "inverse-length", "adaptive"}) {
    const Result result = mesh(job(), points, sphere_method("relaxation", weight));
    EXPECT_LT(angle_error_of_sphere(result), 25) << weight;
    // The ellipsoid's area is 13.9; a mesh that crossed itself would have more.
    EXPECT_NEAR(result.report.quality.area, 13.9, 0.7) << weight;
  }
}

TEST(Published, AWeightOfTheOtherMethodIsRefused) {
  const std::vector<Point> points = sample(Shape::sphere, 200);
  EXPECT_THROW(mesh(points, sphere_method("north-south", "adaptive")), InputError);
  EXPECT_THROW(mesh(points, sphere_method("relaxation", "gaussian")), InputError);
}

TEST(PublishedScans, NorthSouthReachesThePublishedAccuracy) {
  for (const auto& [name, limit] : {std::pair{"igea", 0.75}, {"chinese-lion", 2.1}}) {
    const std::vector<Point> points = published_scan(name);
    if (points.empty()) GTEST_SKIP() << "the shared scans are absent";
    const double error = angle_error_of_sphere(mesh(points, sphere_method("north-south")));
    EXPECT_LE(error, limit) << name;
    RecordProperty(name, std::to_string(error));
  }
}

TEST(PublishedScans, NorthSouthMeshesFoldedScans) {
  for (const auto& [name, area] : {std::pair{"brain", 71494.9}, {"bulldog", 80184.9}}) {
    const std::vector<Point> points = published_scan(name);
    if (points.empty()) GTEST_SKIP() << "the shared scans are absent";
    const Result result = mesh(points, sphere_method("north-south"));
    RecordProperty(name, std::to_string(angle_error_of_sphere(result)));
    EXPECT_NEAR(result.report.quality.area, area, 0.01 * area) << name;
  }
}

// The whole scan takes a minute.
TEST(PublishedScans, AdaptiveWeightsBeatUniformOnesOnAPartOfIgea) {
  const std::vector<Point> points = published_scan("igea", 24);
  if (points.empty()) GTEST_SKIP() << "the shared scans are absent";
  const Result uniform = mesh(points, sphere_method("relaxation", "uniform"));
  const Result adaptive = mesh(points, sphere_method("relaxation", "adaptive"));
  EXPECT_LT(angle_error_of_sphere(adaptive), angle_error_of_sphere(uniform));
  EXPECT_GT(adaptive.report.quality.delaunay_ratio, uniform.report.quality.delaunay_ratio);
}

}  // namespace
}  // namespace conformesh

#include <algorithm>
#include <numeric>

#include "conformesh/error.hpp"
#include "conformesh/sample.hpp"
#include "pipeline/jobs.hpp"
#include "pipeline/judge.hpp"
#include "support/devices.hpp"
#include "support/warnings.hpp"

namespace conformesh {
namespace {

using MeshJob = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(MeshJob);

std::vector<Point> moved(std::vector<Point> points, double scale, Vec3 shift) {
  for (Point& p : points)
    p = {scale * p[0] + shift.x, scale * p[1] + shift.y, scale * p[2] + shift.z};
  return points;
}

void add(std::vector<Point>& cloud, const std::vector<Point>& more) {
  cloud.insert(cloud.end(), more.begin(), more.end());
}

template <class Failure>
std::vector<std::string> failure_of(const std::vector<Point>& points, const Options& options) {
  try {
    mesh(points, options);
  } catch (const Failure& error) {
    return {error.what()};
  }
  return {};
}

TEST_P(MeshJob, KeepsTheInputsOrderAndValues) {
  const std::vector<Point> points = sample(Shape::sphere, 1500);
  const Result result = mesh(job(), points, {.normals = true, .curvature = true});
  EXPECT_TRUE(is_sphere_mesh(result, 1500, 4 * kPi, 0.01));
  EXPECT_EQ(result.points, points);
  std::vector<std::int32_t> rows(1500);
  std::iota(rows.begin(), rows.end(), 0);
  EXPECT_EQ(result.source_index, rows);
  EXPECT_EQ(result.report.domain, "sphere");
  EXPECT_NEAR(result.report.quality.area, judge(result).area, 1e-10);
  EXPECT_TRUE(result.report.warnings.empty());
  for (int i = 0; i < 1500; i += 50) {
    EXPECT_NEAR(norm(as_vec(result.map[i])), 1, 1e-12);
    EXPECT_GT(dot(as_vec(result.normals[i]), as_vec(points[i])), 0.999);
    EXPECT_NEAR(result.mean_curvature[i], 1, 0.05);
  }
}

TEST_P(MeshJob, MapGivesEveryFiniteRowAnImage) {
  std::vector<Point> points = sample(Shape::ellipsoid, 800);
  add(points, {points[5], {NAN, 0, 0}, {40, 0, 0}});
  const Result result = map(job(), points, {});
  ASSERT_EQ(result.map.size(), 802U);
  EXPECT_TRUE(result.faces.empty());
  EXPECT_EQ(result.source_index.back(), 802);
  EXPECT_EQ(result.map[800], result.map[5]);
  const auto nearest = std::min_element(points.begin(), points.begin() + 800, [&](auto a, auto b) {
    return norm2(as_vec(a) - Vec3{40, 0, 0}) < norm2(as_vec(b) - Vec3{40, 0, 0});
  });
  EXPECT_EQ(result.map[801], result.map[nearest - points.begin()]);
}

TEST_P(MeshJob, EachComponentGetsItsOwnDomainAndFlatMapsDoNotOverlap) {
  std::vector<Point> points = sample(Shape::sheet, 900);
  add(points, moved(sample(Shape::sheet, 600), 1, {0, 0, 5}));
  add(points, moved(sample(Shape::sphere, 400), 1, {9, 0, 0}));
  const Result result = mesh(job(), points, {});
  EXPECT_EQ(result.report.components, 3);
  EXPECT_EQ(result.report.boundary_loops, 2);
  EXPECT_TRUE(judge(result).manifold);
  EXPECT_EQ(judge(result).euler, 4);
  Box boxes[3];
  for (std::size_t v = 0; v < result.points.size(); ++v) {
    const int row = result.source_index[v];
    ASSERT_EQ(result.component[v], row < 900 ? 0 : row < 1500 ? 1 : 2);
    boxes[result.component[v]].add(as_vec(result.map[v]));
  }
  EXPECT_GT(boxes[0].distance2(boxes[1]), 0);
  EXPECT_NEAR(boxes[2].longest_side(), 2, 0.05);
}

TEST_P(MeshJob, ThinningKeepsPointsApartAndLeavesNoGap) {
  const std::vector<Point> points = sample(Shape::sphere, 8000);
  const Result result = mesh(job(), points, {.thin = 0.2});
  EXPECT_TRUE(is_sphere_mesh(result, 8000 - result.report.set_aside.thinned, 4 * kPi, 0.03));
  for (int i = 0; i < 8000; i += 20) {
    double nearest = HUGE_VAL;
    for (const Point& kept : result.points)
      nearest = lesser(nearest, norm(as_vec(kept) - as_vec(points[i])));
    ASSERT_LT(nearest, 0.3);
  }
  for (std::size_t i = 0; i < result.points.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      ASSERT_GE(norm(as_vec(result.points[i]) - as_vec(result.points[j])), 0.2);
  }
}

TEST(MeshResult, IsTheSameOnAnyNumberOfThreads) {
  for (const Shape shape : {Shape::bumpy, Shape::sheet, Shape::torus}) {
    const std::vector<Point> points = sample(shape, 6000);
    const Result one = mesh(points, {.execution = {Backend::cpu, 1}});
    for (const int threads : {2, 5}) {
      const Result other = mesh(points, {.execution = {Backend::cpu, threads}});
      EXPECT_TRUE(other.map == one.map && other.faces == one.faces) << to_string(shape) << threads;
    }
  }
}

TEST(MeshResult, DoesNotDependOnPlaceOrScale) {
  const std::vector<Point> points = sample(Shape::bumpy, 3000);
  const Result clean = mesh(points);
  for (const auto& [scale, shift] :
       {std::pair{1.0, Vec3{5e5, 5.4e6, 350}}, {1e-6, {}}, {1e6, {}}, {1e-100, {}}}) {
    const Result result = mesh(moved(points, scale, shift));
    EXPECT_EQ(result.faces.size(), clean.faces.size());
    EXPECT_NEAR(result.report.quality.area / square(scale), clean.report.quality.area, 1e-3);
    EXPECT_NEAR(result.report.quality.mean_angle_error, clean.report.quality.mean_angle_error,
                0.02);
  }
}

TEST(MeshResult, IgnoresNaNsDuplicatesAndOutliers) {
  const std::vector<Point> points = sample(Shape::bumpy, 3000);
  const Result clean = mesh(points);
  std::vector<Point> dirty = points;
  dirty.insert(dirty.end(), 150, {0, NAN, 0});
  dirty.insert(dirty.end(), points.begin(), points.begin() + 300);
  dirty.insert(dirty.end(), 1000, points[7]);
  add(dirty, moved(sample(Shape::sphere, 6), 5, {}));
  add(dirty, moved(sample(Shape::sphere, 6), 3000, {}));
  const Result result = mesh(dirty);
  EXPECT_TRUE(is_sphere_mesh(result, 3000, clean.report.quality.area, 1e-4));
  EXPECT_EQ(result.source_index, clean.source_index);
  EXPECT_EQ(result.report.set_aside.non_finite, 150);
  EXPECT_EQ(result.report.set_aside.duplicates, 1300);
  EXPECT_EQ(result.report.set_aside.outliers, 12);
  EXPECT_EQ(mesh(dirty, {.keep_outliers = true}).points.size(), 3012U);
}

TEST(MeshResult, AnOutlierDoesNotCloseAnOpenSheet) {
  std::vector<Point> points = sample(Shape::sheet, 3000);
  add(points, {{0, 0, 1.2}, {2.5, 0, 0}, {0, -3, -1}});
  const Result result = mesh(points);
  EXPECT_EQ(result.report.boundary_loops, 1);
  EXPECT_EQ(result.report.set_aside.outliers, 3);
}

TEST(MeshResult, AClearHoleStaysOpenUnlessFilled) {
  std::vector<Point> points = sample(Shape::sheet, 6000);
  std::erase_if(points, [](const Point& p) { return std::hypot(p[0], p[1]) < 0.3; });
  EXPECT_EQ(topology(points).boundary_loops.size(), 2U);
  EXPECT_EQ(judge(mesh(points)).euler, 0);
  EXPECT_EQ(judge(mesh(points, {.fill_holes = true})).euler, 1);
  const Result closed = mesh(points, on_sphere());
  EXPECT_EQ(judge(closed).euler, 2);
  EXPECT_TRUE(mentions(closed.report.warnings, "stretched over space"));
}

TEST(MeshResult, ANarrowOpeningIsTheBorderIfAFlatDomainIsAskedFor) {
  std::vector<Point> points = sample(Shape::sphere, 6000);
  std::erase_if(points, [](const Point& p) { return p[2] > std::cos(0.2); });
  EXPECT_EQ(mesh(points).report.domain, "sphere");
  EXPECT_EQ(judge(mesh(points, {.domain = Domain::disk})).euler, 1);
}

TEST(MeshResult, ATorusOnTheSphereNamesTheHandle) {
  const std::vector<Point> points = sample(Shape::torus, 3000);
  const Result result = mesh(points, on_sphere());
  EXPECT_EQ(judge(result).euler, 2);
  EXPECT_TRUE(mentions(result.report.warnings, "a handle"));
  EXPECT_TRUE(mentions(failure_of<ComputeError>(points, {.domain = Domain::sphere, .strict = true}),
                       "a handle"));
}

TEST(MeshResult, AnOpenScanWithAHandleIsCutAndSaysSo) {
  std::vector<Point> points = sample(Shape::torus, 5000);
  std::erase_if(points, [](const Point& p) { return norm(as_vec(p) - Vec3{3, 0, 0}) < 1.2; });
  const Result result = mesh(points);
  EXPECT_TRUE(judge(result).manifold);
  EXPECT_EQ(result.report.domain, "plane");
  EXPECT_TRUE(mentions(result.report.warnings, "a handle"));
  EXPECT_EQ(topology(points).genus, 1);
  EXPECT_EQ(topology(points).boundary_loops.size(), 1U);
  EXPECT_EQ(mesh(points, {.domain = Domain::torus}).report.genus, 1);
}

TEST(MeshResult, ARequestThatDoesNotFitNamesTheCause) {
  const std::vector<Point> points = sample(Shape::sphere, 500);
  EXPECT_TRUE(mentions(failure_of<ComputeError>(points, {.domain = Domain::plane}), "is closed"));
  EXPECT_TRUE(mentions(failure_of<ComputeError>(points, {.domain = Domain::torus}), "genus 0"));
  EXPECT_TRUE(mentions(failure_of<ComputeError>(points, {.genus = 2}), "show genus 0"));
  EXPECT_TRUE(mentions(failure_of<InputError>(points, {.thin = -1}), "spacing"));
  EXPECT_TRUE(
      mentions(failure_of<InputError>(points, {.flat = {.corners = {0, 1, 2, 500}}}), "row 500"));
}

TEST(MeshResult, ProgressCanCancel) {
  Options options;
  options.execution.progress = [](std::string_view stage) { return stage != "stitch"; };
  EXPECT_THROW(mesh(sample(Shape::sphere, 500), options), Cancelled);
}

}  // namespace
}  // namespace conformesh

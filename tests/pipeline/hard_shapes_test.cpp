#include "support/hard_shapes.hpp"

#include <functional>
#include <random>

#include "conformesh/sample.hpp"
#include "pipeline/jobs.hpp"
#include "pipeline/judge.hpp"
#include "support/devices.hpp"

namespace conformesh {
namespace {

Result expect_meshes(const HardShape& shape) {
  Result result = mesh(shape.points, on_sphere());
  EXPECT_TRUE(is_sphere_mesh(result, shape.points.size(), shape.area, 0.01));
  return result;
}

int count_edges(const Result& result, const std::function<bool(Point, Point)>& wanted) {
  int count = 0;
  for (std::size_t h = 0; h < result.faces.size(); ++h) {
    count += static_cast<int>(wanted(result.points[result.faces[h]],
                                     result.points[result.faces[h - h % 3 + (h + 1) % 3]]));
  }
  return count;
}

TEST(SlowHardShapes, ScanLines) { expect_meshes(spheroid_in_rings(1.5, 24, 15, 1)); }
TEST(SlowHardShapes, ADensityStep) { expect_meshes(spheroid(1.5, 100, 30000, 1)); }
TEST(SlowHardShapes, AFlattenedEllipsoid) { expect_meshes(spheroid(0.04, 1, 25000, 1)); }
TEST(SlowHardShapes, ARandomCube) { expect_meshes(random_cube(20000, 1)); }
TEST(HardShapes, ACubeOnAnExactGrid) {
  EXPECT_NEAR(judge(expect_meshes(grid_cube(16))).volume, 1, 1e-12);
}

TEST(SlowHardShapes, AGridCubeIsClosedInAnyPose) {
  const HardShape cube = grid_cube(20);
  for (int pose = 1; pose <= 60; ++pose) {
    const Frame frame = frame_around(normalized({std::sin(pose), std::cos(2.0 * pose), 0.7}));
    std::vector<Point> points;
    points.reserve(cube.points.size());
    for (const Point& p : cube.points) {
      const Vec3 q = p[0] * frame.u + p[1] * frame.v + p[2] * frame.normal;
      points.push_back({q.x, q.y, q.z});
    }
    EXPECT_TRUE(is_sphere_mesh(mesh(points), points.size(), cube.area, 0.01)) << pose;
  }
}

TEST(SlowHardShapes, ASquareTunnelThroughABlockStaysAHandle) {
  for (const unsigned seed : {1, 2, 3}) {
    // A block of 3 x 3 x 1 with a tunnel of 1 x 1: its area is 16 flat and 16 upright.
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> along(-1.5, 1.5), up(0, 1);
    std::vector<Point> points;
    while (points.size() < 5000) {
      const double x = along(random), y = along(random), side = random() % 2;
      if (std::max(std::abs(x), std::abs(y)) < 0.5) continue;
      points.push_back({x, y, side});
      const double size = random() % 4 == 0 ? 1.0 / 3 : 1;
      Point wall{size * along(random), size * (random() % 2 == 0 ? 1.5 : -1.5), up(random)};
      if (random() % 2 == 0) std::swap(wall[0], wall[1]);
      points.push_back(wall);
    }
    const Verdict verdict = judge(mesh(points));
    EXPECT_TRUE(verdict.manifold) << seed;
    EXPECT_EQ(verdict.boundary_edges, 0) << seed;
    EXPECT_EQ(verdict.euler, 0) << seed;
    EXPECT_NEAR(verdict.volume, 8, 0.16) << seed;
  }
}

TEST(SlowHardShapes, SlightNoiseOfAnyLevelLeavesNoDoubt) {
  constexpr int kCount = 6000;
  for (const double spacings : {0.06, 0.08, 0.1, 0.125, 0.15, 0.175, 0.2}) {
    std::mt19937 random(1);
    std::normal_distribution<double> noise(0, spacings * std::sqrt(4 * kPi / kCount));
    std::vector<Point> points = sample(Shape::sphere, kCount);
    for (Point& p : points) p = {p[0] + noise(random), p[1] + noise(random), p[2] + noise(random)};
    // Noise itself tilts the faces, which adds about 2.4 times its square to the area.
    EXPECT_TRUE(is_sphere_mesh(mesh(points, {.strict = true}), kCount,
                               4 * kPi * (1 + 2.4 * square(spacings)), 0.01))
        << spacings;
  }
}

TEST(SlowHardShapes, NoFaceJoinsTwoFingers) {
  for (const unsigned seed : {1, 2}) {
    const Result result = expect_meshes(two_fingers(1.5, 6000, seed));
    EXPECT_EQ(count_edges(result, [](Point a, Point b) { return a[2] > 0.5 && a[0] * b[0] < 0; }),
              0);
  }
}

TEST(SlowHardShapes, NoFaceJoinsTheSidesOfAPlate) {
  for (const unsigned seed : {1, 2}) {
    const Result result = expect_meshes(thin_plate(1.5, 10000, seed));
    EXPECT_EQ(count_edges(
                  result,
                  [](Point a, Point b) { return std::hypot(a[0], a[1]) < 0.9 && a[2] * b[2] < 0; }),
              0);
  }
}

using NoisySphere = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(NoisySphere);

TEST_P(NoisySphere, KeepsItsMeasuredPointsUnlessSmoothed) {
  constexpr int kCount = 2000;
  const double deviation = 0.4 * std::sqrt(4 * kPi / kCount);
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0, deviation);
  std::vector<Point> points = sample(Shape::sphere, kCount);
  for (Point& p : points) p = {p[0] + noise(random), p[1] + noise(random), p[2] + noise(random)};

  const Result measured = mesh(job(), points, {});
  EXPECT_EQ(measured.points, points);
  EXPECT_EQ(judge(measured).euler, 2);
  EXPECT_NEAR(measured.report.noise / deviation, 1, 0.15);
  const Result smooth = mesh(job(), points, {.smooth = true});
  EXPECT_TRUE(is_sphere_mesh(smooth, kCount, 4 * kPi, 0.03));
  double error2 = 0;
  for (const Point& p : smooth.points) error2 += square(norm(as_vec(p)) - 1) / kCount;
  EXPECT_LT(std::sqrt(error2), 0.4 * deviation);
}

TEST(SlowHardShapes, PointsThatFillAVolumeAreNotPassedOffAsASurface) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<Point> points(2000);
  for (Point& p : points) p = {uniform(random), uniform(random), uniform(random)};
  EXPECT_ANY_THROW(mesh(points, {.strict = true}));
}

}  // namespace
}  // namespace conformesh

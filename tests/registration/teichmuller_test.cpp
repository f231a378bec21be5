// Teichmüller maps between planar clouds, which need no flattening.
#include "maps/teichmuller/teichmuller.hpp"

#include <cmath>

#include "conformesh/error.hpp"
#include "kernels/teichmuller/disk_to_rectangle.hpp"
#include "kernels/teichmuller/quadratic_differential.hpp"
#include "registration/fixtures.hpp"
#include "support/devices.hpp"

namespace conformesh {
namespace {

using TeichmullerTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(TeichmullerTest);

const Sheet kSquareWithThree{1, 1, {{0.3, 0.3}, {0.7, 0.4}, {0.5, 0.8}}};
const Sheet kStretchedWithThree{1.5, 1, {{0.45, 0.3}, {1.05, 0.4}, {0.75, 0.8}}};

/// Rings of points on the unit disk, seen through a Möbius transformation and perhaps a mirror.
FlattenedCloud flat_disk(Vec2 centre, Vec2 turn, bool mirror) {
  FlattenedCloud cloud{.name = "disk", .normal = {0, 0, mirror ? -1.0 : 1.0}};
  constexpr int kRings = 12;
  for (int ring = 1; ring <= kRings; ++ring) {
    for (int k = 0; k < 6 * ring; ++k) {
      const double angle = (k + 0.3 * ring) * kPi / (3 * ring);
      const Vec2 p = static_cast<double>(ring) / kRings * Vec2{std::cos(angle), std::sin(angle)};
      const Vec2 z = complex_product(turn, recentred_in_disk(p, centre));
      const auto vertex = static_cast<Index>(cloud.points.size());
      if (ring == kRings) cloud.boundary.push_back(vertex);
      cloud.source_index.push_back(vertex);
      cloud.points.push_back({p.x, p.y, 0});
      cloud.map.push_back({z.x, mirror ? -z.y : z.y, 0});
    }
  }
  cloud.landmarks = {2, 93, 105, 118};
  return cloud;
}

double largest_move(const FlattenedCloud& source, const Registration& result, double stretch) {
  double largest = 0;
  for (std::size_t i = 0; i < source.points.size(); ++i) {
    const Point &p = source.points[i], &q = result.mesh.points[i];
    largest = std::max(largest, std::hypot(q[0] - stretch * p[0], q[1] - p[1], q[2] - p[2]));
  }
  return largest;
}

TEST(RectangleFunctions, TheHalfPlaneMapIsRealOnTheSidesAndHasTheSquaresCrossRatio) {
  for (const Vec2 z : {Vec2{0.3, 0}, Vec2{1, 0.6}, Vec2{0.8, 1}, Vec2{0, 0.4}}) {
    const Vec2 t = rectangle_to_half_plane(z, 1);
    EXPECT_NEAR(t.y / t.x, 0, 1e-9);
  }
  // sn^2 is 1 and 1 / m at the right corners, and a square has m = 1 / 2.
  EXPECT_NEAR(rectangle_to_half_plane({1, 1}, 1).x / rectangle_to_half_plane({1, 0}, 1).x, 2, 1e-9);
}

TEST(RectangleFunctions, TheDiskMapHasTheModulusOfItsCrossRatio) {
  for (const double corner : {0.2, kPi / 4, 1.1}) {
    const RectangleChart chart(false, {0, 0}, {1, 0}, corner);
    const double modulus =
        std::comp_ellint_1(std::sin(corner)) / std::comp_ellint_1(std::cos(corner));
    // Legendre's K(sin)/K(cos) is the rectangle's height over its width.
    EXPECT_NEAR(chart.height(), modulus, 1e-9);
    EXPECT_EQ(chart({std::cos(corner), std::sin(corner)}, true), (Vec2{1, chart.height()}));
    EXPECT_NEAR(norm(chart({0, 0}, false) - Vec2{0.5, modulus / 2}), 0, 1e-9);
  }
}

TEST_P(TeichmullerTest, AStretchIsItsOwnTeichmullerMap) {
  const FlattenedCloud source = flat_sheet(kSquareWithThree, 400, 1);
  const FlattenedCloud target = flat_sheet(kStretchedWithThree, 500, 2);
  for (const char* method : {"quadratic-differential", "tempo"}) {
    const Registration result = register_flattened(job(), source, target, {.method = method});
    EXPECT_NEAR(result.distance, kStretchDistance, 0.005 * kStretchDistance) << method;
    EXPECT_NEAR(result.mean_mu, 0.2, 1e-3) << method;
    EXPECT_LT(result.variance_mu, 1e-6) << method;
    EXPECT_LT(largest_move(source, result, 1.5), 1e-3) << method;
    EXPECT_EQ(result.mesh.report.method, method);
  }
}

TEST_P(TeichmullerTest, ConformallyEquivalentDisksGetTheSameSquare) {
  const FlattenedCloud source = flat_disk({0, 0}, {1, 0}, false);
  for (const bool mirror : {false, true}) {
    const FlattenedCloud target = flat_disk({0.3, -0.2}, {0.6, 0.8}, mirror);
    const Registration result = register_flattened(job(), source, target, {});
    EXPECT_LT(result.distance, 1e-9);
    EXPECT_LT(largest_move(source, result, 1), 1e-8);
    EXPECT_EQ(result.folds, 0);
  }
}

TEST_P(TeichmullerTest, SlowBothMethodsMatchLandmarksThatNoAffineMapDoes) {
  const FlattenedCloud source = flat_sheet(kSlitSource, 900, 1);
  const FlattenedCloud target = flat_sheet(kSlitTarget, 700, 2);
  for (const auto& [method, tolerance] : {std::pair{"auto", 0.005}, {"tempo", 0.15}}) {
    const Registration result = register_flattened(job(), source, target, {.method = method});
    EXPECT_NEAR(result.distance, kSlitDistance, tolerance * kSlitDistance) << method;
    EXPECT_LT(result.landmark_error, 1e-12) << method;
    EXPECT_EQ(result.folds, 0) << method;
  }
}

TEST(Teichmuller, WithoutLandmarksTheDistanceComparesTheModuli) {
  const auto pair = shape_distance(flat_sheet({1, 1, {}}, 50, 1), flat_sheet({1.5, 1, {}}, 50, 1));
  EXPECT_NEAR(pair.distance, kStretchDistance, 1e-6);
}

TEST(Teichmuller, SlowTheNonAffineCaseIsMetAtTenThousandPoints) {
  const Registration result =
      register_flattened(flat_sheet(kSlitSource, 10000, 1), flat_sheet(kSlitTarget, 10000, 2), {});
  EXPECT_NEAR(result.distance, kSlitDistance, 0.01 * kSlitDistance);
  EXPECT_NEAR(std::atanh(result.mean_mu), kSlitDistance, 0.01 * kSlitDistance);
  EXPECT_LE(result.iterations, 20);
  RecordProperty("distance", std::to_string(result.distance));
}

// Reflection in a side doubles a rectangle, and keeps the distance of a symmetric pair.
TEST(Teichmuller, LandmarksOnASideSlideLikeTheirDoubles) {
  const double half = kSlitTarget.height / 2;
  const FlattenedCloud a = flat_sheet({1, 0.5, {{0.3, 0}, {0.7, 0}}}, 50, 1);
  const FlattenedCloud b = flat_sheet({1, half, {{0.4248723, 0}, {0.5751277, 0}}}, 50, 1);
  EXPECT_NEAR(shape_distance(a, b).distance, kSlitDistance, 0.005 * kSlitDistance);
}

TEST(Teichmuller, SlowLongAndWideRectanglesGiveTheSameDistance) {
  const auto distance = [](bool wide) {
    const auto sheet = [&](double length, Vec2 p, Vec2 q) {
      return wide ? Sheet{length, 1, {{p.y, p.x}, {q.y, q.x}}} : Sheet{1, length, {p, q}};
    };
    return shape_distance(flat_sheet(sheet(12, {0.3, 2}, {0.5, 10}), 200, 1),
                          flat_sheet(sheet(13, {0.4, 2.4}, {0.4, 10.5}), 200, 1))
        .distance;
  };
  const double tall = distance(false);
  EXPECT_GT(tall, std::log(13.0 / 12) / 2);
  EXPECT_NEAR(distance(true), tall, 0.01 * tall);
}

TEST(Teichmuller, SlowManyLandmarksConvergeToOneDistanceBothWays) {
  constexpr int kCount = 30;
  Sheet source{1, 1, {}}, target{1, 1, {}};
  for (int j = 0; j < kCount; ++j) {
    const double radius = 0.38 * std::sqrt((j + 0.5) / kCount);
    const Vec2 p = Vec2{0.5, 0.5} + radius * Vec2{std::cos(2.4 * j), std::sin(2.4 * j)};
    source.landmarks.push_back(p);
    target.landmarks.push_back(p + 0.01 * Vec2{std::sin(j * j), std::cos(3 * j * j)});
  }
  const FlattenedCloud a = flat_sheet(source, 2500, 1), b = flat_sheet(target, 2500, 2);
  const Registration there = register_flattened(a, b, {}), back = register_flattened(b, a, {});
  EXPECT_NEAR(there.distance, back.distance, 0.01 * back.distance);
  EXPECT_LE(there.iterations, 20);
  EXPECT_EQ(there.mesh.report.warnings, std::vector<std::string>());
}

TEST(Teichmuller, ALandmarkOnOneBoundaryOnlyIsLeftOutWithAWarning) {
  const ShapeDistance pair = shape_distance(flat_sheet({1, 1, {{0.5, 0}}}, 100, 1),
                                            flat_sheet({1.5, 1, {{0.75, 0.1}}}, 100, 1));
  EXPECT_NEAR(pair.distance, kStretchDistance, 1e-6);
  ASSERT_EQ(pair.warnings.size(), 1U);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "landmark 1 is left out", pair.warnings[0]);
}

TEST(Teichmuller, WrongOptionsAndDamagedCloudsAreRefused) {
  const FlattenedCloud a = flat_sheet(kSquareWithThree, 50, 1);
  EXPECT_REFUSED(InputError, shape_distance(a, a, {.method = "fast"}), "no registration method");
  EXPECT_REFUSED(InputError, shape_distance(a, a, {.gamma = 1}), "only the method tempo");
  EXPECT_REFUSED(InputError, shape_distance(a, a, {.method = "tempo", .gamma = 0}), "positive");
  FlattenedCloud b = a;
  b.landmarks[1] = 1000;
  EXPECT_REFUSED(InputError, shape_distance(a, b), "flatten it again");
  b = a;
  b.modulus = 0;
  EXPECT_REFUSED(InputError, shape_distance(a, b), "both or neither");
  b = a;
  std::swap(b.landmarks[0], b.landmarks[1]);
  EXPECT_REFUSED(InputError, shape_distance(a, b), "mirror image");
}

}  // namespace
}  // namespace conformesh

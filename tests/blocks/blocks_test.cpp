#include "pipeline/blocks.hpp"

#include <algorithm>

#include "cloud/cloud.hpp"
#include "conformesh/blocks.hpp"
#include "conformesh/error.hpp"
#include "conformesh/sample.hpp"
#include "pipeline/judge.hpp"
#include "support/devices.hpp"

namespace conformesh {
namespace {

using Blocks = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(Blocks);

/// The unit sphere's sample at radius 8 about (100, 0, 0).
std::vector<Point> placed(std::vector<Point> points) {
  for (Point& p : points) p = {100 + 8 * p[0], 8 * p[1], 8 * p[2]};
  return points;
}

TEST_P(Blocks, NeighboursAgreeWithBruteForceInInputOrder) {
  const std::vector<Point> points = sample(Shape::bumpy, 301);
  const auto table =
      download(device(), neighbours_by_row(job(), import_points(device(), points), 5));
  for (Index i = 0; i < 301; i += 10) {
    std::vector<std::pair<double, Index>> all(301);
    for (Index j = 0; j < 301; ++j) all[j] = {norm(as_vec(points[j]) - as_vec(points[i])), j};
    std::sort(all.begin(), all.end());
    for (int slot = 0; slot < 5; ++slot) ASSERT_EQ(table[5 * i + slot], all[slot + 1].second);
  }
}

TEST_P(Blocks, NormalsOfASphereAreRadialAndEveryRowHasOne) {
  const std::vector<Point> unit = sample(Shape::sphere, 2000);
  std::vector<Point> points = placed(unit);
  points.push_back(points[7]);
  points.push_back({NAN, 0, 0});
  const auto normals = download(device(), normals_by_row(job(), import_points(device(), points)));
  for (Index i = 0; i < 2000; ++i) ASSERT_GT(std::abs(dot(normals[i], as_vec(unit[i]))), 0.99);
  EXPECT_EQ(normals[2000], normals[7]);
  EXPECT_TRUE(std::isnan(normals[2001].z));
}

// On a sphere of radius r, each coordinate is an eigenfunction with the eigenvalue 2 / r^2.
TEST_P(Blocks, ThePoissonEquationOnASphereGivesItsHarmonics) {
  constexpr Index kCount = 2000;
  const std::vector<Point> unit = sample(Shape::sphere, kCount);
  const LaplacianByRow laplacian = laplacian_by_row(job(), import_points(device(), placed(unit)));
  const std::vector<double> areas = download(device(), laplacian.areas);
  double area = 0;
  for (const double cell : areas) area += cell;
  EXPECT_NEAR(area / (4 * kPi * 64), 1, 0.01);

  for (const int width : {2, 4}) {
    std::vector<double> b(kCount * width);
    for (Index e = 0; e < kCount * width; ++e) {
      b[e] = 2.0 / 64 * areas[e / width] * unit[e / width][e % width % 3];
    }
    Array<double> x(device(), kCount * width);
    EXPECT_LT(solve_checked(job(), laplacian.matrix, upload(device(), b), x, width, 1e-8), 30);
    const std::vector<double> found = download(device(), x);
    for (Index e = 0; e < kCount * width; ++e) {
      const int k = e % width;
      ASSERT_NEAR(found[e] - found[k], unit[e / width][k % 3] - unit[0][k % 3], 0.03);
    }
  }
}

TEST_P(Blocks, AFaultyMatrixIsRefusedWithItsRowAndRule) {
  const auto refusal = [&](const std::vector<Index>& offsets, const std::vector<Index>& columns,
                           const std::vector<double>& values) -> std::string {
    const SparseMatrix matrix{upload(device(), offsets), upload(device(), columns),
                              upload(device(), values)};
    Array<double> x(device(), 2);
    try {
      solve_checked(job(), matrix, upload(device(), std::vector<double>{3, 0}), x, 1, 1e-10);
    } catch (const InputError& error) {
      return error.what();
    }
    EXPECT_NEAR(download(device(), x)[0], 2, 1e-9);
    return "none";
  };
  const std::vector<Index> offsets{0, 2, 4}, columns{0, 1, 0, 1};
  const std::vector<double> values{2, -1, -1, 2};
  EXPECT_EQ(refusal(offsets, columns, values), "none");
  using testing::IsSubstring;
  EXPECT_PRED_FORMAT2(IsSubstring, "offsets", refusal({0, 900, 4}, columns, values));
  EXPECT_PRED_FORMAT2(IsSubstring, "offsets", refusal({1, 3, 5}, columns, values));
  EXPECT_PRED_FORMAT2(IsSubstring, "row 1", refusal(offsets, {0, 1, 0, 2}, values));
  EXPECT_PRED_FORMAT2(IsSubstring, "ascend", refusal(offsets, {1, 0, 0, 1}, values));
  EXPECT_PRED_FORMAT2(IsSubstring, "finite", refusal(offsets, columns, {2, -1, -1, NAN}));
  EXPECT_PRED_FORMAT2(IsSubstring, "positive", refusal(offsets, columns, {-2, 1, 1, -2}));
  EXPECT_PRED_FORMAT2(IsSubstring, "symmetric", refusal(offsets, columns, {2, -1, 0, 2}));
}

TEST_P(Blocks, ASphereMapsToItselfUpToARotation) {
  const std::vector<Point> unit = sample(Shape::sphere, 3000);
  const auto image =
      download(device(), sphere_map_by_row(job(), import_points(device(), placed(unit))));
  for (Index i = 2; i < 3000; ++i) {
    const Vec3 a = as_vec(unit[i]), b = as_vec(unit[i - 1]), c = as_vec(unit[i - 2]);
    ASSERT_NEAR(dot(image[i], image[i - 1]), dot(a, b), 0.1);
    ASSERT_NEAR(dot(image[i], cross(image[i - 1], image[i - 2])), dot(a, cross(b, c)), 0.15);
  }
  EXPECT_EQ(job().warnings(), std::vector<std::string>());
}

TEST_P(Blocks, TheSphereMapRefusesOtherSurfaces) {
  for (const Shape shape : {Shape::torus, Shape::genus2, Shape::sheet}) {
    EXPECT_THROW(sphere_map_by_row(job(), import_points(device(), sample(shape, 3000))),
                 ComputeError)
        << to_string(shape);
  }
}

TEST(PublicBlocks, TooFewNeighboursArePadded) {
  const float points[] = {0, 0, 0, 9, 1, 0, 0, 9, 3, 0, 0, 9};
  std::vector<std::int32_t> rows(9);
  blocks::neighbours({points, 3, 4 * sizeof(float)}, 3, rows.data());
  EXPECT_EQ(rows, (std::vector<std::int32_t>{1, 2, -1, 0, 2, -1, 1, 0, -1}));
}

TEST(PublicBlocks, WrongArgumentsAreRefusedAndNothingIsWritten) {
  std::vector<Point> points = sample(Shape::sphere, 100);
  std::vector<std::int32_t> numbers(4000, 7);
  std::vector<double> values(4000, 7);
  blocks::Csr small{100, 200, numbers.data(), numbers.data() + 101, values.data()};
  EXPECT_THROW(blocks::laplacian(points, small), InputError);
  EXPECT_THROW(blocks::neighbours(points, 65, numbers.data()), InputError);
  EXPECT_THROW(blocks::neighbours({}, 1, numbers.data()), InputError);
  EXPECT_THROW(blocks::normals(points, nullptr), InputError);
  EXPECT_THROW(blocks::solve(small, values.data(), values.data(), 0), InputError);
  small.entries = 100 * blocks::kLaplacianEntriesPerPoint;
  points[1] = points[0];
  EXPECT_THROW(blocks::laplacian(points, small), InputError);
  points[1][0] = HUGE_VAL;
  EXPECT_THROW(blocks::neighbours(points, 1, numbers.data()), InputError);
  EXPECT_EQ(numbers, std::vector<std::int32_t>(4000, 7));
}

}  // namespace
}  // namespace conformesh

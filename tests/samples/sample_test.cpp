#include "conformesh/sample.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "conformesh/error.hpp"
#include "conformesh/mesh.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh {
namespace {

constexpr std::array kShapes{Shape::sphere, Shape::ellipsoid, Shape::bumpy, Shape::torus,
                             Shape::genus2, Shape::sheet,     Shape::face};

TEST(Sample, HasTheSameBitsOnEveryPlatform) {
  std::uint64_t hash = 0;
  for (const Shape shape : kShapes) {
    for (const Point& p : sample(shape, 100, 7, 3)) {
      for (const double x : p) hash = hash * 0x100000001b3 + std::bit_cast<std::uint64_t>(x);
    }
  }
  EXPECT_EQ(hash, 590168263319749859U);
}

TEST(Sample, StartsWithTheSmallerSampleOfItsSeed) {
  const std::vector<Point> small = sample(Shape::genus2, 10);
  EXPECT_TRUE(std::equal(small.begin(), small.end(), sample(Shape::genus2, 20).begin()));
  EXPECT_NE(small, sample(Shape::genus2, 10, 2));
}

TEST(Sample, TorusIsExactAndItsOuterHalfHasItsShareOfTheArea) {
  constexpr int kCount = 20'000;
  double outer = 0;
  for (const auto& [x, y, z] : sample(Shape::torus, kCount)) {
    ASSERT_NEAR(std::hypot(std::hypot(x, y) - 2, z), 1, 1e-14);
    outer += std::hypot(x, y) > 2 ? 1.0 / kCount : 0;
  }
  EXPECT_NEAR(outer, 0.5 + 1 / (2 * kPi), 0.01);
}

// Without the rejection step, steep faces would be larger than level ones.
TEST(Sample, SlowFacesAreAsLargeWhereTheSurfaceIsSteep) {
  for (const Shape shape : {Shape::ellipsoid, Shape::genus2, Shape::sheet, Shape::face}) {
    const Result result = mesh(sample(shape, 10'000));
    std::vector<std::pair<double, double>> level_and_area;
    for (std::size_t f = 0; f < result.faces.size(); f += 3) {
      const auto corner = [&](int i) {
        return std::bit_cast<Vec3>(result.points[result.faces[f + i]]);
      };
      const Vec3 normal = area_normal(corner(0), corner(1), corner(2));
      level_and_area.emplace_back(std::abs(normalized(normal).z), norm(normal));
    }
    std::sort(level_and_area.begin(), level_and_area.end());
    double steep = 0, level = 0;
    for (std::size_t f = 0; f < level_and_area.size() / 2; ++f) {
      steep += level_and_area[f].second;
      level += level_and_area[level_and_area.size() - 1 - f].second;
    }
    EXPECT_NEAR(steep / level, 1, 0.04) << to_string(shape);
  }
}

TEST(Sample, LandmarksLieOnTheirOwnSubject) {
  const std::vector<Point> face = sample(Shape::face, 20'000, 1, 5);
  for (const Point& landmark : face_landmarks(5)) {
    const auto is_near = [&](const Point& p) {
      return norm(std::bit_cast<Vec3>(p) - std::bit_cast<Vec3>(landmark)) < 0.02;
    };
    EXPECT_TRUE(std::any_of(face.begin(), face.end(), is_near));
  }
  EXPECT_NE(face_landmarks(5), face_landmarks(6));
}

TEST(Sample, NamesRoundTripAndOthersAreRefused) {
  for (const Shape shape : kShapes) EXPECT_EQ(parse_shape(to_string(shape)), shape);
  EXPECT_THROW(parse_shape("cube"), InputError);
  EXPECT_THROW(sample(Shape::sphere, kMaxPoints + 1), InputError);
}

}  // namespace
}  // namespace conformesh

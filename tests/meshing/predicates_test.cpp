#include "meshing/predicates.hpp"

#include <gtest/gtest.h>

#include <random>

namespace conformesh {
namespace {

__extension__ using Int128 = __int128;

int sign_of_integer(Int128 value) {
  return static_cast<int>(value > 0) - static_cast<int>(value < 0);
}

TEST(Predicates, Orient2dSeesOneUlpBesideALine) {
  for (int i = 0; i < 32; ++i) {
    for (int j = 0; j < 32; ++j) {
      const Vec2 p{0.5 + i * 0x1p-53, 0.5 + j * 0x1p-53};
      EXPECT_EQ(orient2d({12, 12}, {24, 24}, p), sign_of_integer(j - i));
      EXPECT_EQ(orient2d(p, {12, 12}, {24, 24}), sign_of_integer(j - i));
    }
  }
}

TEST(Predicates, IncircleSeesOneUlpBesideTheCornerOfAnyRectangle) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> size(0.001, 1000);
  for (int trial = 0; trial < 300; ++trial) {
    const Vec2 low{-size(random), -size(random)};
    const Vec2 high{size(random), size(random)};
    const auto sign_at = [&](double y) { return incircle(low, {high.x, low.y}, high, {low.x, y}); };
    EXPECT_EQ(sign_at(high.y), 0);
    EXPECT_EQ(sign_at(std::nextafter(high.y, 0)), 1);
    EXPECT_EQ(sign_at(std::nextafter(high.y, HUGE_VAL)), -1);
  }
}

TEST(Predicates, Orient3dAgreesWithIntegersOnNearlyCoplanarPoints) {
  std::mt19937 random(2);
  const auto integer = [&](int bits) {
    return static_cast<double>(static_cast<std::int64_t>(random() >> (32 - bits)) -
                               (1 << (bits - 1)));
  };
  const auto point = [&](int bits) { return Vec3{integer(bits), integer(bits), integer(bits)}; };
  int doubtful = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const Vec3 a = point(30);
    const Vec3 u = point(30);
    const Vec3 v = 3 * u + point(2);
    const Vec3 w = 5 * u + point(2);
    const auto minor = [](double p, double q, double r, double s) {
      return Int128(p) * Int128(s) - Int128(q) * Int128(r);
    };
    const Int128 determinant = Int128(u.z) * minor(v.x, v.y, w.x, w.y) +
                               Int128(v.z) * minor(w.x, w.y, u.x, u.y) +
                               Int128(w.z) * minor(u.x, u.y, v.x, v.y);
    EXPECT_EQ(orient3d(a, a + u, a + v, a + w), sign_of_integer(determinant));
    doubtful += orient3d_filter(a, a + u, a + v, a + w) == 0;
  }
  EXPECT_GT(doubtful, 500);
}

TEST(Predicates, CirclesOnTheSphereHoldBelowTheRoundingOfItsCurvature) {
  const Frame frame = frame_around(normalized({1, 2, 3}));
  for (const double size : {1e-2, 1e-6, 1e-9, 1e-12}) {
    const auto at = [&](double x, double y) {
      return normalized(frame.normal + size * (x * frame.u + y * frame.v));
    };
    EXPECT_TRUE(in_circle_on_sphere(at(1, 0), at(0, 1), at(-1, 0), at(0, -0.99))) << size;
    EXPECT_FALSE(in_circle_on_sphere(at(1, 0), at(0, 1), at(-1, 0), at(0, -1.01))) << size;
  }
}

}  // namespace
}  // namespace conformesh

// Grids whose cells are all twisted, so that the stars by themselves agree on no triangle.
#include <functional>

#include "conformesh/error.hpp"
#include "pipeline/jobs.hpp"
#include "pipeline/judge.hpp"
#include "support/devices.hpp"
#include "support/warnings.hpp"

namespace conformesh {
namespace {

using TwistedGrid = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(TwistedGrid);

std::vector<Point> grid_on(int columns, int rows, const std::function<Point(int, int)>& surface) {
  std::vector<Point> points(static_cast<std::size_t>(columns) * rows);
  for (int i = 0; i < columns * rows; ++i) points[i] = surface(i / rows, i % rows);
  return points;
}

/// A closed ribbon, 0.4 wide, around the unit circle.
std::vector<Point> ribbon(int half_turns) {
  return grid_on(140, 10, [=](int i, int j) {
    const double u = 2 * kPi * i / 140;
    const double v = 0.4 * j / 9 - 0.2;
    const double radius = 1 + v * std::cos(half_turns * u / 2);
    return Point{radius * std::cos(u), radius * std::sin(u), v * std::sin(half_turns * u / 2)};
  });
}

TEST_P(TwistedGrid, AHelicoidKeepsItsArea) {
  const auto helicoid = [](int i, int j) {
    const double u = 0.1 * i;
    const double v = 0.1 * j - 1;
    return Point{v * std::cos(u), v * std::sin(u), u};
  };
  const Result result = mesh(job(), grid_on(41, 21, helicoid), {});
  const Verdict verdict = judge(result);
  EXPECT_TRUE(verdict.manifold);
  EXPECT_EQ(result.faces.size(), 3U * 2 * 40 * 20);
  EXPECT_NEAR(verdict.area / (4 * (std::sqrt(2.0) + std::asinh(1.0))), 1, 0.002);
  EXPECT_TRUE(result.report.warnings.empty());
}

TEST(TwistedGrids, ARibbonWithAFullTurnStaysARing) {
  const Result result = mesh(ribbon(2));
  EXPECT_EQ(result.faces.size(), 3U * 2 * 140 * 9);
  EXPECT_EQ(judge(result).boundary_edges, 2 * 140);
  EXPECT_FALSE(mentions(result.report.warnings, "one side"));
}

TEST(TwistedGrids, AMoebiusStripIsWarnedOf) {
  const Result result = mesh(ribbon(1));
  EXPECT_TRUE(judge(result).manifold);
  EXPECT_TRUE(mentions(result.report.warnings, "only one side"));
  EXPECT_THROW(mesh(ribbon(1), {.strict = true}), ComputeError);
}

/// The Clifford torus, projected stereographically, is conformally a square.
TEST(TwistedGrids, ATorusOnItsVillarceauCirclesHasItsPeriod) {
  const Result result = mesh(grid_on(72, 36, [](int i, int j) {
    const double a = 2 * kPi * (i + j) / 72;
    const double b = 2 * kPi * (i - j) / 72;
    const double scale = 1 / (std::sqrt(2.0) - std::sin(b));
    return Point{scale * std::cos(a), scale * std::sin(a), scale * std::cos(b)};
  }));
  EXPECT_EQ(result.faces.size(), 3U * 2 * 72 * 36);
  EXPECT_EQ(result.report.genus, 1);
  EXPECT_LT(std::abs(result.report.handles.tau.value_or(0) - std::complex(0.0, 1.0)), 0.005);
}

}  // namespace
}  // namespace conformesh

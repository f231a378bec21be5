// From bare points to a flat map, on shapes whose area, loops and modulus are known.
#include "conformesh/error.hpp"
#include "flat/sheets.hpp"
#include "pipeline/jobs.hpp"

namespace conformesh {
namespace {

using OpenCloudTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(OpenCloudTest);

std::vector<Point> bare_points(const Mesh& source) {
  std::vector<Point> points;
  points.reserve(source.points.size());
  for (const Vec3 p : source.points) points.push_back({p.x, p.y, p.z});
  return points;
}

void expect_keeps_shape(Job& job, const Mesh& source, int loops) {
  const Result result = mesh(job, bare_points(source), {});
  const FlatDistortion distortion = distortion_of(result);
  const double area = distortion_of(source, std::vector<Vec2>(source.points.size())).area;
  EXPECT_EQ(result.report.domain, "plane");
  EXPECT_EQ(result.report.components, 1);
  EXPECT_EQ(result.report.boundary_loops, loops);
  EXPECT_EQ(result.points.size(), source.points.size());
  EXPECT_NEAR(distortion.area / area, 1, 0.01);
  EXPECT_NEAR(distortion.image_area / area, 1, 0.01);
  EXPECT_LT(distortion.mean_mu, 0.002);
  EXPECT_EQ(distortion.folds, 0);
}

TEST_P(OpenCloudTest, ASquareGridKeepsItsShape) { expect_keeps_shape(job(), grid_mesh(24, 24), 1); }

TEST_P(OpenCloudTest, AnLKeepsItsInnerCorner) {
  const auto in_l = [](Vec3 p) { return p.x < 0.5 || p.y < 0.5; };
  expect_keeps_shape(job(), faces_where(grid_mesh(40, 40), in_l), 1);
}

TEST_P(OpenCloudTest, ACKeepsAGapOfFourSpacings) {
  const auto in_c = [](Vec3 p) {
    const bool in_frame = greater(std::fabs(p.x - 0.5), std::fabs(p.y - 0.5)) > 0.25;
    return in_frame && (p.x < 0.5 || std::fabs(p.y - 0.5) > 2.0 / 48);
  };
  expect_keeps_shape(job(), faces_where(grid_mesh(48, 48), in_c), 1);
}

TEST_P(OpenCloudTest, AnAnnulusKeepsItsHole) {
  expect_keeps_shape(job(),
                     faces_where(disk_sheet(job(), 24), [](Vec3 p) { return norm(p) > 0.5; }), 2);
}

TEST_P(OpenCloudTest, ARolledRectangleUnrollsAndKeepsItsModulus) {
  const Mesh rolled = rolled_up(grid_mesh(60, 30, 2, 1), 0.4);
  expect_keeps_shape(job(), rolled, 1);
  const Result result =
      mesh(job(), bare_points(rolled), {.flat = {.corners = {0, 60, 1890, 1830}}});
  EXPECT_EQ(result.report.domain, "rectangle");
  EXPECT_NEAR(result.report.flat.modulus.value_or(0), 0.5, 0.0025);
  EXPECT_LT(distortion_of(result).mean_mu, 0.002);
}

TEST_P(OpenCloudTest, SlowTheLatticeMapsASheetOntoItsRectangleWithoutFolds) {
  const Result result = mesh(job(), bare_points(grid_mesh(20, 10, 2, 1)), with_method("lattice"));
  EXPECT_NEAR(result.report.flat.modulus.value_or(0), 0.5, 0.05);
  EXPECT_EQ(distortion_of(result).folds, 0);
}

TEST_P(OpenCloudTest, AClosedCloudIsRefusedThePlaneUntilABoundaryOpensIt) {
  const std::vector<Point> ball = bare_points(icosphere_mesh(3));
  EXPECT_THROW_SAYING(mesh(job(), ball, {.domain = Domain::plane}), ComputeError, "closed");
  const Result opened =
      mesh(job(), ball, {.domain = Domain::plane, .flat = {.boundary = {0, 2, 4, 6, 8}}});
  EXPECT_EQ(opened.report.boundary_loops, 1);
  EXPECT_NEAR(distortion_of(opened).area / (4 * kPi), 0.75, 0.01);
  EXPECT_EQ(distortion_of(opened).folds, 0);
}

}  // namespace
}  // namespace conformesh

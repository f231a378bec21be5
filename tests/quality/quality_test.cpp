#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "quality/measure.hpp"
#include "quality/self_check.hpp"
#include "quality/validate.hpp"
#include "support/devices.hpp"
#include "support/warnings.hpp"

namespace conformesh {
namespace {

using QualityOf = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(QualityOf);

Mesh linked(Device& device, std::vector<Vec3> points, std::vector<Index> corners) {
  Mesh mesh{std::move(points), std::move(corners)};
  link_twins(device, mesh);
  return mesh;
}

Mesh unit_square(Device& device) {
  return linked(device, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, {0, 1, 2, 0, 2, 3});
}

Quality measured(Device& device, const Mesh& mesh, const std::vector<Vec3>& image) {
  QualityMeter meter;
  meter.add(device, mesh, std::vector(mesh.points.size(), 1.2F), {image});
  return meter.finish(3);
}

TEST_P(QualityOf, AStretchHasItsExactFigures) {
  for (const double stretch : {1.01, 2.0}) {
    const Quality quality = measured(device(), unit_square(device()),
                                     {{0, 0, 0}, {stretch, 0, 0}, {stretch, 1, 0}, {0, 1, 0}});
    const double turn = std::atan(stretch) * 180 / kPi - 45;
    EXPECT_NEAR(quality.mean_mu, (stretch - 1) / (stretch + 1), 1e-14);
    EXPECT_NEAR(quality.median_mu, quality.mean_mu, 1e-7);
    EXPECT_NEAR(quality.mean_angle_error, 2 * turn / 3, 1e-10);
    EXPECT_NEAR(quality.sd_angle_error, std::sqrt(2.0) * turn / 3, 1e-10);
    EXPECT_DOUBLE_EQ(quality.area, 9);
    EXPECT_DOUBLE_EQ(quality.long_edges, 1.0 / 3);
    EXPECT_EQ(quality.delaunay_ratio, 1);
    EXPECT_EQ(quality.folds, 0);
  }
}

TEST_P(QualityOf, AFoldAndAWrongDiagonalAreCounted) {
  Mesh mesh = unit_square(device());
  mesh.points[1] = {0.6, 0.4, 0};
  const Quality quality =
      measured(device(), mesh, {{0, 0, 0}, {0.4, 0.6, 0}, {1, 1, 0}, {0, 1, 0}});
  EXPECT_EQ(quality.folds, 1);
  EXPECT_EQ(quality.delaunay_ratio, 0);
}

TEST_P(QualityOf, ValidationRejectsEachFault) {
  const Surface good{.mesh = unit_square(device()), .boundary_loops = 1};
  const std::vector<Vec3> image = good.mesh.points;
  EXPECT_NO_THROW(validate(device(), good, image));
  EXPECT_THROW(validate(device(), {.mesh = good.mesh}, image), ComputeError);
  EXPECT_THROW(validate(device(), good, std::vector(4, Vec3{0, HUGE_VAL, 0})), ComputeError);
  Surface miswound = good;
  std::swap(miswound.mesh.corners[0], miswound.mesh.corners[1]);
  EXPECT_THROW(validate(device(), miswound, image), ComputeError);
  const Surface bow_tie{.mesh = linked(device(), std::vector<Vec3>(5), {0, 1, 2, 0, 3, 4}),
                        .boundary_loops = 1};
  EXPECT_THROW(validate(device(), bow_tie, bow_tie.mesh.points), ComputeError);
}

TEST_P(QualityOf, TheSelfCheckLocatesStretchedAndFlippedFaces) {
  Mesh mesh = unit_square(device());
  const auto doubts = [&](float reach) {
    const kernels::Doubts found =
        reduce(device(), 2,
               kernels::FindDoubtfulFaces{DeviceMesh(device(), mesh), filled(device(), 4, reach)});
    return self_check(mesh, found, {{0, 0, 7}, 3});
  };
  EXPECT_TRUE(doubts(1).empty());
  EXPECT_TRUE(mentions(doubts(0.5), "100.0% of the mesh's area is stretched"));
  EXPECT_TRUE(mentions(doubts(0.5), "(2, 1, 7)"));
  mesh.points[1] = {0.4, 0.6, 0};
  EXPECT_TRUE(mentions(doubts(1), "faces against"));
}

}  // namespace
}  // namespace conformesh

#include "conformesh/error.hpp"
#include "flat/sheets.hpp"
#include "maps/flat/convex_boundary.hpp"

namespace conformesh {
namespace {

using ConvexDomainTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(ConvexDomainTest);

/// The image of the unit disk under z + z^2 / 4 + z^3 / 10, which is conformal.
Mesh warped_disk(Mesh disk) {
  for (Vec3& p : disk.points) {
    const Vec2 z{p.x, p.y};
    const Vec2 w = z + complex_product(complex_product(z, z), Vec2{0.25, 0} + 0.1 * z);
    p = {w.x, w.y, 0};
  }
  return disk;
}

/// How far the image is from a Moebius map of the disk's own points.
double distance_from_moebius(const Mesh& disk, const std::vector<Vec2>& image) {
  const auto recentred = [&](Index v) {
    return complex_quotient(image[v] - image[0],
                            Vec2{1, 0} - complex_product(conjugate(image[0]), image[v]));
  };
  const auto point = [&](Index v) { return Vec2{disk.points[v].x, disk.points[v].y}; };
  Vec2 turn{0, 0};
  for (Index v = 0; v < disk.vertex_count(); ++v)
    turn += complex_product(point(v), conjugate(recentred(v)));
  double distance = 0;
  for (Index v = 0; v < disk.vertex_count(); ++v) {
    distance = greater(distance, norm(complex_product(turn / norm(turn), recentred(v)) - point(v)));
  }
  return distance;
}

Options with_corners(std::vector<Index> corners) {
  return {.flat = {.corners = std::move(corners)}};
}

TEST_P(ConvexDomainTest, TheConformalDiskMapsInvertAKnownRiemannMap) {
  const Mesh disk = disk_sheet(job(), 16);
  for (const char* method : {"conformal", "double-cover"}) {
    Surface surface = surface_of(lifted_to_sphere(warped_disk(disk)));
    const FlatMap map = map_to_flat(job(), surface, Domain::disk, with_method(method));
    EXPECT_LT(distance_from_moebius(disk, map.image), 0.01) << method;
    EXPECT_NEAR(norm(map.image.back()), 1, 1e-14);
    EXPECT_EQ(distortion_of(surface.mesh, map.image).folds, 0);
  }
}

TEST_P(ConvexDomainTest, TheArcLengthMapsSpaceTheBoundaryEvenly) {
  for (const char* method : {"harmonic", "floater-reimers"}) {
    Surface surface = surface_of(grid_mesh(20, 10, 2, 1));
    const FlatMap map = map_to_flat(job(), surface, Domain::disk, with_method(method));
    const Rim rim = find_rim(surface.mesh);
    for (Index k = 0; k < 60; ++k) {
      ASSERT_NEAR(norm(map.image[cyclic(rim.outer(), k + 1)] - map.image[rim.outer().at(k)]),
                  2 * std::sin(kPi / 60), 1e-12);
    }
    EXPECT_LT(norm(map.image[5 * 21 + 10]), 0.02) << "the centre, by " << method;
    EXPECT_EQ(distortion_of(surface.mesh, map.image).folds, 0);
    EXPECT_EQ(surface.mesh.face_count(), 400);
  }
}

TEST_P(ConvexDomainTest, ARolledRectangleGetsItsOwnCornersAndModulus) {
  Surface surface = surface_of(rolled_up(jittered_sheet(job(), 30, 18, 1, 0.6), 0.4));
  const FlatMap map = map_to_flat(job(), surface, Domain::rectangle, {});
  EXPECT_NEAR(map.figures.modulus.value_or(0), 0.6, 0.001);
  EXPECT_EQ(map.image[0], (Vec2{0, 0}));
  EXPECT_EQ(map.image.back(), (Vec2{1, map.figures.modulus.value_or(0)}));
  EXPECT_LT(distortion_of(surface.mesh, map.image).mean_mu, 5e-4);
}

TEST_P(ConvexDomainTest, ASectorOfAnAnnulusHasTheModulusOfItsLogarithm) {
  Mesh sector = jittered_sheet(job(), 12, 48, 1, 4);
  for (Vec3& p : sector.points) p = std::exp(p.x) * Vec3{std::cos(p.y), std::sin(p.y), 0};
  Surface surface = surface_of(sector);
  const FlatMap given =
      map_to_flat(job(), surface, Domain::rectangle, with_corners({0, 12, 636, 624}));
  EXPECT_NEAR(given.figures.modulus.value_or(0), 4, 0.01);
  const double found =
      map_to_flat(job(), surface, Domain::rectangle, {}).figures.modulus.value_or(0);
  EXPECT_NEAR(greater(found, 1 / found), 4, 0.01);
}

TEST_P(ConvexDomainTest, AHoleLeavesTheModulusOfAFlatRectangle) {
  Surface surface = surface_of(faces_where(grid_mesh(20, 10, 2, 1), [](Vec3 p) {
    return std::fabs(p.x - 0.7) > 0.4 || std::fabs(p.y - 0.5) > 0.2;
  }));
  const FlatMap map = map_to_flat(job(), surface, Domain::rectangle, {});
  EXPECT_NEAR(map.figures.modulus.value_or(0), 0.5, 1e-6);
  EXPECT_LT(distortion_of(surface.mesh, map.image).max_mu, 1e-5);
}

TEST_P(ConvexDomainTest, TheOrderOfTheCornersDecidesWidthAndSide) {
  for (const auto& [corners, modulus] :
       std::vector<std::pair<std::vector<Index>, double>>{{{0, 8, 44, 36}, 0.5},
                                                          {{8, 44, 36, 0}, 2},
                                                          {{0, 36, 44, 8}, 2},
                                                          {{8, 0, 36, 44}, 0.5}}) {
    Surface surface = surface_of(grid_mesh(8, 4, 2, 1));
    const FlatMap map = map_to_flat(job(), surface, Domain::rectangle, with_corners(corners));
    EXPECT_EQ(map.image[corners[1]], (Vec2{1, 0}));
    EXPECT_NEAR(map.image[corners[3]].y, modulus, 1e-6);
    EXPECT_NEAR(distortion_of(surface.mesh, map.image).image_area, modulus, 1e-6);
  }
}

TEST_P(ConvexDomainTest, CornersInTheMiddlesOfASquaresSidesGiveASquareWithoutFolds) {
  Surface surface = surface_of(grid_mesh(12, 12));
  const FlatMap map =
      map_to_flat(job(), surface, Domain::rectangle, with_corners({6, 90, 162, 78}));
  EXPECT_NEAR(map.figures.modulus.value_or(0), 1, 0.001);
  EXPECT_EQ(distortion_of(surface.mesh, map.image).folds, 0);
}

TEST_P(ConvexDomainTest, BadCornersAreRefusedByName) {
  Surface sheet = surface_of(grid_mesh(8, 8));
  const auto map_with = [&](const std::vector<Index>& corners) {
    map_to_flat(job(), sheet, Domain::rectangle, with_corners(corners));
  };
  EXPECT_THROW_SAYING(map_with({0, 8, 40, 72}), InputError, "row 40 is not on the outer boundary");
  EXPECT_THROW_SAYING(map_with({0, 80, 8, 72}), InputError, "out of order");
  EXPECT_THROW_SAYING(map_with({0, 8, 8, 72}), InputError, "the same boundary point");
  EXPECT_THROW_SAYING(map_with({0, 8, 80, 99}), InputError, "row 99 is not a point of the surface");
  EXPECT_THROW_SAYING(map_with({0, 8, 80}), InputError, "3 were given");
  map_with({10, 8, 80, 72});
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "row 10 is beside", job().warnings().at(0));
}

TEST(PutInOrder, PoolsSwappedPositionsAndLeavesTheRest) {
  const std::vector<double> way{0, 1, 2, 3, 4, 5};
  std::vector<double> positions{0, -0.1, 0.5, 0.3, 0.9, 1};
  EXPECT_TRUE(put_in_order(positions, way));
  const std::vector<double> expected{0, 0.1, 0.3125, 0.5375, 0.9, 1};
  for (int k = 0; k < 6; ++k) EXPECT_NEAR(positions[k], expected[k], 1e-5);
  positions = {0, 0.1, 0.3, 0.5, 0.9, 1};
  EXPECT_FALSE(put_in_order(positions, way));
}

}  // namespace
}  // namespace conformesh

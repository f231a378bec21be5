#include "maps/flat/given_boundary.hpp"

#include <algorithm>

#include "conformesh/error.hpp"
#include "flat/sheets.hpp"
#include "maps/flat/rim.hpp"
#include "meshing/editing.hpp"

namespace conformesh {
namespace {

using GivenBoundaryTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(GivenBoundaryTest);

double area_of_surface(const Surface& surface) {
  return distortion_of(surface.mesh, std::vector<Vec2>(surface.rows.size())).area;
}

TEST_P(GivenBoundaryTest, AFewPointsInEitherOrderCutOutWhatTheyEnclose) {
  for (const std::vector<Index>& rows :
       {std::vector<Index>{24, 28, 72, 68}, {68, 72, 28, 24, 68}}) {
    Surface surface = surface_of(grid_mesh(10, 10));
    EXPECT_EQ(conform_to_boundary(job(), surface, rows), 121 - 25);
    EXPECT_NEAR(area_of_surface(surface), 0.16, 1e-12);
    EXPECT_EQ(surface.rows.front(), 24);
    EXPECT_EQ(surface.boundary_loops, 1);
  }
  EXPECT_TRUE(job().warnings().empty());
}

TEST_P(GivenBoundaryTest, DiagonalsThatTheMeshLacksAreFlippedIn) {
  Surface surface = surface_of(grid_mesh(4, 4));
  conform_to_boundary(job(), surface, {2, 8, 14, 18, 22, 16, 10, 6});
  EXPECT_NEAR(area_of_surface(surface), 0.5, 1e-12);
  EXPECT_EQ(find_rim(surface.mesh).outer().size(), 8U);
}

TEST_P(GivenBoundaryTest, NotchesInTheMeshAreFilledUpToIt) {
  Mesh mesh = grid_mesh(6, 6);
  const Loop outline = find_rim(mesh).outer();
  remove_faces(mesh, {4, 5, 8});
  Surface surface = surface_of(mesh);
  EXPECT_EQ(conform_to_boundary(job(), surface, outline), 0);
  EXPECT_NEAR(area_of_surface(surface), 1, 1e-12);
  EXPECT_EQ(find_rim(surface.mesh).outer().size(), outline.size());
}

TEST_P(GivenBoundaryTest, AClosedSurfaceKeepsItsLargerSide) {
  Surface surface = surface_of(icosphere_mesh(0));
  EXPECT_EQ(conform_to_boundary(job(), surface, {0, 2, 4, 6, 8}), 1);
  EXPECT_EQ(surface.mesh.face_count(), 15);
  EXPECT_EQ(surface.boundary_loops, 1);
}

TEST_P(GivenBoundaryTest, TheRimOfAHoleBecomesTheOutsideOfTheMap) {
  Surface surface =
      surface_of(faces_where(disk_sheet(job(), 8), [](Vec3 p) { return norm(p) > 0.5; }));
  const Loop hole = find_rim(surface.mesh).loops.at(1);
  EXPECT_EQ(conform_to_boundary(job(), surface, hole), 0);
  const FlatMap map = map_to_flat(job(), surface, Domain::disk, {.flat = {.boundary = hole}});
  for (const Index v : hole) EXPECT_NEAR(norm(map.image[v]), 1, 1e-12);
  EXPECT_EQ(distortion_of(surface.mesh, map.image).folds, 0);
}

TEST_P(GivenBoundaryTest, ListsThatAreNoSimpleLoopAreRefusedByName) {
  const auto cut = [&](const Mesh& mesh, const std::vector<Index>& rows) {
    Surface surface = surface_of(mesh);
    conform_to_boundary(job(), surface, rows);
  };
  const Mesh grid = grid_mesh(10, 10);
  EXPECT_THROW_SAYING(cut(grid, {0, 10, 500}), InputError, "2 distinct points");
  EXPECT_THROW_SAYING(cut(grid, {0, 10, 120, 10, 110}), InputError, "row 10 twice");
  EXPECT_THROW_SAYING(cut(grid, {0, 120, 10, 110}), InputError, "crosses itself");
  EXPECT_THROW_SAYING(cut(torus_mesh(12, 8), {0, 3, 6, 9}), InputError, "handle");
}

}  // namespace
}  // namespace conformesh

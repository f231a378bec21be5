#include <random>

#include "conformesh/distortion.hpp"
#include "conformesh/error.hpp"
#include "flat/sheets.hpp"
#include "maps/flat/cutting.hpp"
#include "maps/flat/remesh_in_map.hpp"
#include "maps/flat/untangle.hpp"
#include "meshing/components.hpp"
#include "meshing/editing.hpp"
#include "meshing/spatial_flips.hpp"
#include "support/warnings.hpp"

namespace conformesh {
namespace {

using PlaneTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(PlaneTest);

/// The largest piece of a rough sheet from which faces were torn at random.
Surface ragged_sheet(Job& job, int side, unsigned seed, double spacings = 0.3) {
  std::mt19937 random(seed);
  std::normal_distribution<double> roughness(0, spacings / side);
  Mesh mesh = jittered_sheet(job, side, side);
  for (Vec3& p : mesh.points) p.z = 0.3 * std::sin(5 * p.x) * std::cos(4 * p.y) + roughness(random);
  std::vector<Index> torn;
  for (Index f = 0; f < mesh.face_count(); ++f) {
    if (random() % 25 == 0) torn.push_back(f);
  }
  remove_faces(mesh, torn);
  const Components components = find_components(mesh);
  std::vector<bool> largest(mesh.face_count());
  for (Index f = 0; f < mesh.face_count(); ++f)
    largest[f] = components.of_vertex[mesh.tail(3 * f)] == 0;
  mesh = mesh_part(mesh, largest).mesh;
  flip_to_delaunay_in_space(job, mesh);
  return surface_of(mesh);
}

/// A cylinder of radius 1 that is open at both ends, with staggered rings.
Surface tube_surface(int around, int bands, double length) {
  Mesh tube = torus_mesh(around, 4 * bands);
  for (Index v = 0; v < tube.vertex_count(); ++v) {
    const int ring = v / around;
    const double angle = (2 * (v % around) - ring) * kPi / around;
    tube.points[v] = {std::cos(angle), std::sin(angle), length * ring / bands};
  }
  return surface_of(faces_where(tube, [&](Vec3 p) { return p.z < length; }));
}

/// The same with one end drawn together to a point.
Surface finger_surface(double length) {
  Mesh mesh = tube_surface(12, static_cast<int>(2.2 * length), length).mesh;
  const Loop tip = find_rim(mesh).loops.at(0);
  const double z = mesh.points[tip[0]].z;
  for (Index k = 0; k < 12; ++k) add_face(mesh, cyclic(tip, k + 1), tip[k], mesh.vertex_count());
  mesh.points.push_back({0, 0, z > 0 ? z + 0.5 : -0.5});
  return surface_of(faces_where(mesh, [](Vec3) { return true; }));
}

TEST_P(PlaneTest, AFlatSheetKeepsItsShapeItsUnitAndItsUprightness) {
  const auto in_l = [](Vec3 p) { return p.x < 0.5 || p.y < 0.5; };
  const auto in_annulus = [](Vec3 p) {
    return greater(std::fabs(p.x - 0.5), std::fabs(p.y - 0.5)) > 0.25;
  };
  const auto in_c = [&](Vec3 p) { return in_annulus(p) && (p.x < 0.5 || p.y < 0.5 || p.y > 0.57); };
  const Mesh grid = grid_mesh(16, 16);
  for (const Mesh& mesh : {grid, faces_where(grid, in_l), faces_where(grid, in_annulus),
                           faces_where(grid, in_c), grid_mesh(1, 1), grid_mesh(9, 1)}) {
    Surface surface = surface_of(mesh);
    surface.placement.unit = 4;
    const FlatMap map = map_to_flat(job(), surface, Domain::plane, {});
    for (Index v = 0; v < mesh.vertex_count(); ++v) {
      const Vec3 offset = 4 * (mesh.points[v] - mesh.points[0]);
      ASSERT_LT(norm(map.image[v] - map.image[0] - Vec2{offset.x, offset.y}), 1e-4);
    }
    EXPECT_EQ(map.method, "conformal");
    EXPECT_EQ(map.figures.overlaps, 0);
    EXPECT_EQ(std::ssize(boundary_loops(surface.mesh)), surface.boundary_loops);
  }
  EXPECT_TRUE(job().warnings().empty());
}

TEST_P(PlaneTest, ARolledSheetUnrolls) {
  Surface surface = surface_of(rolled_up(jittered_sheet(job(), 40, 20, 2, 1), 0.4));
  const FlatMap map = map_to_flat(job(), surface, Domain::plane, {});
  const FlatDistortion distortion = distortion_of(surface.mesh, map.image);
  EXPECT_LT(distortion.mean_mu, 5e-4);
  EXPECT_NEAR(distortion.image_area, 2, 0.005);
}

TEST_P(PlaneTest, AHemisphereFlattensStereographically) {
  const Mesh disk = disk_sheet(job(), 16);
  Surface surface = surface_of(lifted_to_sphere(disk));
  const FlatMap map = map_to_flat(job(), surface, Domain::plane, {});
  for (Index v = 0; v < disk.vertex_count(); ++v) {
    ASSERT_LT(norm(map.image[v] - Vec2{disk.points[v].x, disk.points[v].y}), 0.005);
  }
}

TEST_P(PlaneTest, ATubeBecomesAnAnnulusOfItsModulus) {
  Surface surface = tube_surface(48, 8, 1);
  const FlatMap map = map_to_flat(job(), surface, Domain::plane, {});
  double inner = HUGE_VAL;
  for (const Vec2 z : map.image) inner = lesser(inner, norm(z));
  EXPECT_NEAR(inner, std::exp(-1), 0.005);
  EXPECT_EQ(distortion_of(surface.mesh, map.image).folds, 0);
}

TEST_P(PlaneTest, ALongLimbKeepsItsMeshAndFoldsOnlyBelowRounding) {
  for (const double length : {26, 60}) {
    for (const Domain domain : {Domain::plane, Domain::disk, Domain::rectangle}) {
      Surface surface = finger_surface(length);
      const double area = distortion_of(surface.mesh, std::vector<Vec2>(surface.rows.size())).area;
      const FlatMap map = map_to_flat(job(), surface, domain, {});
      const FlatDistortion distortion = distortion_of(surface.mesh, map.image);
      EXPECT_NEAR(distortion.area / area, 1, 0.005);
      EXPECT_LE(distortion.folds, length < 30 ? 0 : surface.mesh.face_count() / 2);
    }
    EXPECT_EQ(job().warnings().empty(), length < 30);
  }
  EXPECT_TRUE(mentions(job().warnings(), "double precision"));
}

TEST_P(PlaneTest, ALargeHoleInACurvedSurfaceAddsNoDistortion) {
  const Mesh disk = disk_sheet(job(), 20);
  Surface whole = surface_of(lifted_to_sphere(disk));
  Surface holed = surface_of(lifted_to_sphere(faces_where(disk, [](Vec3 p) {
    return norm(p - Vec3{0.4, 0.1, 0}) > 0.3;
  })));
  ASSERT_EQ(holed.boundary_loops, 2);
  for (const Domain domain : {Domain::plane, Domain::disk}) {
    const FlatMap of_whole = map_to_flat(job(), whole, domain, {});
    const FlatMap of_holed = map_to_flat(job(), holed, domain, {});
    EXPECT_LT(distortion_of(holed.mesh, of_holed.image).mean_mu,
              1.5 * distortion_of(whole.mesh, of_whole.image).mean_mu);
    EXPECT_EQ(of_holed.figures.overlaps, 0);
  }
}

TEST_P(PlaneTest, RaggedRoughSheetsHaveNoFoldsInAnyDomain) {
  for (const Domain domain : {Domain::plane, Domain::disk, Domain::rectangle}) {
    for (const int side : {2, 3, 5, 8, 12, 24}) {
      Surface surface = ragged_sheet(job(), side, side);
      const FlatMap map = map_to_flat(job(), surface, domain, {});
      EXPECT_EQ(distortion_of(surface.mesh, map.image).folds, 0) << side;
      EXPECT_EQ(std::ssize(boundary_loops(surface.mesh)), surface.boundary_loops);
    }
  }
}

TEST_P(PlaneTest, CrumpledScrapsHaveNoFolds) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    Surface surface = ragged_sheet(job(), 6, seed, 5);
    const FlatMap map = map_to_flat(job(), surface, Domain::plane, {});
    EXPECT_EQ(distortion_of(surface.mesh, map.image).folds, 0) << seed;
  }
}

TEST_P(PlaneTest, ARestartUnfoldsAnyImageAndRegainsItsShape) {
  const Mesh mesh = faces_where(disk_sheet(job(), 5), [](Vec3 p) { return norm(p) > 0.35; });
  std::vector<Vec2> image;
  image.reserve(mesh.points.size());
  for (const Vec3 p : mesh.points) image.push_back({std::sin(40 * p.x), std::cos(50 * p.y)});
  restart_without_folds(job(), mesh, find_rim(mesh), false, image);
  EXPECT_EQ(distortion_of(mesh, image).folds, 0);
  EXPECT_LT(distortion_of(mesh, image).mean_mu, 0.05);
}

TEST_P(PlaneTest, OneFaceIsEnough) {
  Surface surface = surface_of(faces_where(grid_mesh(1, 1), [](Vec3 p) { return p.x > p.y; }));
  const FlatMap map = map_to_flat(job(), surface, Domain::plane, {});
  EXPECT_NEAR(distortion_of(surface.mesh, map.image).image_area, 0.5, 1e-6);
}

TEST_P(PlaneTest, UntanglingMovesOnlyTheVerticesNearAFold) {
  Mesh mesh = grid_mesh(12, 12);
  std::vector<Vec2> image;
  image.reserve(mesh.points.size());
  for (const Vec3 p : mesh.points) image.push_back({p.x, p.y});
  std::swap(image[4 * 13 + 3], image[5 * 13 + 6]);
  const std::vector<Vec2> before = image;
  const Rim rim = find_rim(mesh);
  EXPECT_EQ(remesh_in_flat_map(job(), mesh, rim, {.keep_outline = true}, image).folds, 0);
  EXPECT_EQ(distortion_of(mesh, image).folds, 0);
  for (Index v = 9 * 13; v < mesh.vertex_count(); ++v) EXPECT_EQ(image[v], before[v]);
}

TEST_P(PlaneTest, ARampThatWindsOverItselfIsReportedAsAnOverlap) {
  Mesh ramp = grid_mesh(6, 60);
  for (Vec3& p : ramp.points) {
    p = {(1 + p.x) * std::cos(8 * p.y), (1 + p.x) * std::sin(8 * p.y), 0.5 * p.y};
  }
  Surface surface = surface_of(ramp);
  const FlatMap map = map_to_flat(job(), surface, Domain::plane, {});
  EXPECT_EQ(distortion_of(surface.mesh, map.image).folds, 0);
  EXPECT_GT(map.figures.overlaps, 0);
  EXPECT_TRUE(mentions(job().warnings(), "overlaps"));
}

TEST_P(PlaneTest, TheChiEnergyOfAnIsometryIsTwiceTheSumOfAllCotangents) {
  Surface surface = surface_of(grid_mesh(6, 6));
  surface.placement.unit = 8;
  const FlatFigures figures = map_to_flat(job(), surface, Domain::plane, {}).figures;
  EXPECT_NEAR(figures.chi_energy.value_or(0), 2 * 72 * (1 + 1 + 0), 1e-4);
  EXPECT_NEAR(figures.mean_point_mu.value_or(1), 0, 1e-6);
}

TEST_P(PlaneTest, SurfacesAndOptionsThatDoNotFitAreRefusedByName) {
  Surface closed = surface_of(icosphere_mesh(1));
  EXPECT_THROW_SAYING(map_to_flat(job(), closed, Domain::plane, {}), ComputeError, "closed");
  Surface handle = surface_of(faces_where(torus_mesh(12, 8), [](Vec3 p) { return p.x < 2.5; }));
  EXPECT_THROW_SAYING(map_to_flat(job(), handle, Domain::disk, {}), ComputeError, "genus 1");

  Surface sheet = surface_of(grid_mesh(4, 4));
  const auto map_with = [&](const Options& options) {
    map_to_flat(job(), sheet, Domain::plane, options);
  };
  EXPECT_THROW_SAYING(map_with(with_method("harmonic")), InputError, "choose from conformal, dncp");
  EXPECT_THROW_SAYING(map_with({.flat = {.corners = {0, 4, 24, 20}}}), InputError, "no corners");
  EXPECT_THROW_SAYING(map_with({.flat = {.angle_range = {120, 15}}}), InputError, "angle range");
  EXPECT_THROW_SAYING(map_with({.flat = {.parts = 0}}), InputError, "0 parts");
}

TEST(PointBeltrami, OfAStretchHasItsExactNormAndTwiceItsDirection) {
  const Vec2 turn{std::cos(0.3), std::sin(0.3)};
  std::vector<Point> points;
  std::vector<Point> map;
  for (const Vec3 p : grid_mesh(9, 9).points) {
    points.push_back({0.6 * p.x, p.y, 0.8 * p.x});
    const Vec2 z = complex_product(turn, {1.5 * p.x, p.y});
    map.push_back({z.x, z.y, 0});
  }
  for (const std::complex<double> mu : point_beltrami(points, map)) {
    ASSERT_LT(std::abs(mu - std::polar(0.2, 0.6)), 1e-9);
  }
  EXPECT_THROW_SAYING(point_beltrami(points, points), InputError, "not flat");
  map[3][0] = NAN;
  EXPECT_THROW_SAYING(point_beltrami(points, map), InputError, "point 3");
  map.pop_back();
  EXPECT_THROW_SAYING(point_beltrami(points, map), InputError, "99 images");
}

}  // namespace
}  // namespace conformesh

#include <algorithm>

#include "conformesh/error.hpp"
#include "conformesh/sample.hpp"
#include "device/cpu_device.hpp"
#include "pipeline/remesh_job.hpp"
#include "remesh/subdivision.hpp"
#include "support/devices.hpp"
#include "support/shared_data.hpp"

namespace conformesh {
namespace {

Vec3 vec(const Point& p) { return {p[0], p[1], p[2]}; }

/// What a mesh is, worked out from its faces alone.
struct Census {
  bool oriented = true;
  int boundary_edges = 0;
  int euler = 0;
  double area = 0;
  double volume = 0;
  double skew = 0;  ///< The mean distance of a corner from a right angle, in degrees.

  Census(const std::vector<Vec3>& points, const std::vector<Index>& faces, int size) {
    std::vector<std::int64_t> edges;
    const auto count = static_cast<std::int64_t>(points.size());
    for (std::size_t h = 0; h < faces.size(); ++h) {
      const auto corner = [&](int step) { return faces[h - h % size + (h + step) % size]; };
      const Vec3 at = points[corner(0)];
      const Vec3 next = points[corner(1)];
      const Vec3 previous = points[corner(size - 1)];
      edges.push_back(corner(0) * count + corner(1));
      skew += std::abs(angle_between(next - at, previous - at) * 180 / kPi - 90) / faces.size();
      const double share = size == 3 ? 1.0 / 3 : 1.0 / 2;
      area += share * norm(area_normal(at, next, previous)) / 2;
      volume += share * dot(at, cross(next, previous)) / 6;
    }
    std::sort(edges.begin(), edges.end());
    oriented = std::adjacent_find(edges.begin(), edges.end()) == edges.end();
    for (const std::int64_t edge : edges) {
      boundary_edges +=
          !std::binary_search(edges.begin(), edges.end(), edge % count * count + edge / count);
    }
    euler = static_cast<int>(count - (edges.size() + boundary_edges) / 2 + faces.size() / size);
  }
  explicit Census(const Tiling& tiling) : Census(tiling.places, tiling.faces, tiling.face_size) {}
  explicit Census(const Result& mesh) : Census(vecs(mesh.points), mesh.faces, mesh.face_size) {}

  bool is_closed(int genus) const {
    return oriented && boundary_edges == 0 && euler == 2 - 2 * genus;
  }

  static std::vector<Vec3> vecs(const std::vector<Point>& points) {
    std::vector<Vec3> all(points.size());
    std::transform(points.begin(), points.end(), all.begin(), vec);
    return all;
  }
};

/// The farthest that a vertex lies from the weighted mean that its blend claims it is.
double blend_error(const Remeshed& made, const std::vector<Point>& input) {
  double error = 0;
  for (std::size_t v = 0; v < made.blends.size(); ++v) {
    const auto& [rows, weights] = made.blends[v];
    Vec3 mean{0, 0, 0};
    for (int k = 0; k < 3; ++k) mean += std::abs(weights[k]) * vec(input[rows[k]]);
    error = std::max(error, norm(mean - vec(made.mesh.points[v])));
  }
  return error;
}

using TilingTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(TilingTest);

TEST_P(TilingTest, CubeIsClosedHasRightAnglesAndAboutTheCount) {
  for (const int quads : {6, 10, 700, 2400, 2500}) {
    const Tiling cube = cube_tiling(device(), quads);
    const Census census(cube);
    EXPECT_TRUE(census.is_closed(0));
    EXPECT_NEAR(cube.face_count(), quads, std::sqrt(quads));
    if (quads < 2000) continue;
    EXPECT_LT(census.skew, 1.5);
    EXPECT_NEAR(census.volume, 4 * kPi / 3, 0.02);
  }
}

TEST_P(TilingTest, CubeEdgesLandOnTheirPlanesOfSymmetry) {
  const Tiling cube = cube_tiling(device(), 6 * 20 * 20);
  for (int i = 0; i <= 20; ++i) EXPECT_NEAR(cube.places[i].y, cube.places[i].z, 1e-6);
}

TEST_P(TilingTest, ClippingLeavesOneManifoldPiece) {
  Tiling grid = rectangle_tiling({{0, 0, 0}, {12, 8, 0}}, 96, 4);
  std::vector<std::uint8_t> unwanted(grid.places.size());
  for (std::size_t v = 0; v < unwanted.size(); ++v) {
    // Two holes that touch in (4, 4), and a cut that severs the last column.
    const Vec3 p = grid.places[v];
    unwanted[v] =
        norm(p - Vec3{3, 3, 0}) < 0.1 || norm(p - Vec3{5, 5, 0}) < 0.1 || std::abs(p.x - 10) < 0.1;
  }
  clip_tiling(device(), grid, unwanted);
  EXPECT_EQ(grid.face_count(), 9 * 8 - 10);
  EXPECT_EQ(Census(grid).euler, 0);
}

TEST(Subdividing, AroundAnyPointStaysClosedAndCoversTheSpaceOnce) {
  CpuDevice device(1);
  Job job(device);
  const MapSpace sphere{MapSpace::sphere};
  const MapSpace torus{MapSpace::torus, {-0.37, 1.3}};
  const std::pair<Tiling, MapSpace> bases[] = {{icosahedron_tiling(), sphere},
                                               {cube_tiling(device, 32), sphere},
                                               {torus_tiling(torus.tau, 20, 4), torus},
                                               {torus_tiling(torus.tau, 60, 3), torus}};
  for (const auto& base : bases) {
    const MapSpace space = base.second;
    const int size = base.first.face_size;
    for (int seed = 1; seed <= 4; ++seed) {
      const Vec3 focus = space.settled(
          {std::sin(7.0 * seed), std::cos(3.0 * seed), space.kind == MapSpace::sphere ? 0.3 : 0});
      Subdivision cells(job, base.first, space);
      cells.split_while(
          [&](const CellPlaces& places) {
            std::vector<std::uint8_t> wide;
            for (const Vec3& middle : places.middles) {
              const double radius =
                  norm(space.near(places.corners[size * wide.size()], middle) - middle);
              wide.push_back(radius > 1e-4 &&
                             norm(space.near(focus, middle) - middle) < 1.2 * radius);
            }
            return wide;
          },
          100'000);
      const Tiling tiling = cells.conforming();
      EXPECT_GT(tiling.face_count(), base.first.face_count() + 30);
      EXPECT_TRUE(Census(tiling).is_closed(space.kind == MapSpace::torus));

      const std::vector<Index> corners = tiling.triangles();
      double area = 0;
      for (std::size_t h = 0; h < corners.size(); h += 3) {
        const Vec3 a = tiling.places[corners[h]];
        const Vec3 normal = area_normal(a, space.near(tiling.places[corners[h + 1]], a),
                                        space.near(tiling.places[corners[h + 2]], a));
        ASSERT_GT(space.kind == MapSpace::sphere ? dot(normal, a) : normal.z, 0);
        area += normal.z / 2;
      }
      EXPECT_NEAR(area, space.kind == MapSpace::torus ? torus.tau.y : 0, 1e-9);
    }
  }
}

using RemeshTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(RemeshTest);

TEST_P(RemeshTest, LevelsOfASphereAreNestedIcospheresOnItsMesh) {
  const std::vector<Point> points = sample(Shape::sphere, 1500);
  const std::vector<Remeshed> levels =
      remesh(job(), points, {.level = 1, .all_levels = true}, {.normals = true, .curvature = true});
  ASSERT_EQ(levels.size(), 2U);
  const Result& coarse = levels[0].mesh;
  const Result& fine = levels[1].mesh;
  ASSERT_EQ(coarse.points.size(), 642U);
  ASSERT_EQ(fine.points.size(), 2562U);
  EXPECT_TRUE(std::equal(coarse.points.begin(), coarse.points.end(), fine.points.begin()));
  EXPECT_TRUE(Census(fine).is_closed(0));
  EXPECT_NEAR(Census(fine).volume, 4 * kPi / 3, 0.1);
  EXPECT_LT(blend_error(levels[1], points), 1e-14);
  EXPECT_NEAR(fine.mean_curvature[77], 1, 0.1);
  EXPECT_NEAR(dot(vec(fine.normals[77]), vec(fine.points[77])), 1, 0.02);
}

TEST_P(RemeshTest, QuadsOfATorusAreSquareAndKeepItsArea) {
  const Result mesh = remesh(job(), sample(Shape::torus, 2500), {.quads = 2000}, {})[0].mesh;
  const Census census(mesh);
  EXPECT_TRUE(census.is_closed(1));
  EXPECT_NEAR(mesh.report.faces, 2000, 100);
  EXPECT_NEAR(census.area / (8 * kPi * kPi), 1, 0.02);
  EXPECT_LT(census.skew, 5);
  EXPECT_EQ(mesh.report.quality.folds, 0);
}

TEST_P(RemeshTest, AdaptiveQuadsKeepTheirCountWhereAllCellsAreAlike) {
  const Result mesh =
      remesh(job(), sample(Shape::torus, 2500), {.quads = 2000, .adaptive = true}, {})[0].mesh;
  EXPECT_TRUE(Census(mesh).is_closed(1));
  EXPECT_NEAR(mesh.report.faces, 2000, 140);
}

TEST_P(RemeshTest, AdaptiveQuadsOfALongBodyKeepItsEndsAndTheirCount) {
  std::vector<Point> points = sample(Shape::sphere, 2500);
  for (Point& p : points) p[0] *= 4;
  const auto length = [](const Result& mesh) {
    const auto [low, high] = std::minmax_element(mesh.points.begin(), mesh.points.end());
    return (*high)[0] - (*low)[0];
  };
  const Result mesh = remesh(job(), points, {.quads = 1000, .adaptive = true}, {})[0].mesh;
  EXPECT_TRUE(Census(mesh).is_closed(0));
  EXPECT_NEAR(mesh.report.faces, 1000, 100);
  EXPECT_GT(length(mesh), 7.8);
}

/// A 3 x 2 rectangle of grid points, with its corners at the rows 0, 45, 1425 and 1380.
std::vector<Point> plate(double hole_radius) {
  std::vector<Point> points;
  for (int j = 0; j <= 30; ++j) {
    for (int i = 0; i <= 45; ++i) {
      const Point p{i / 15.0, j / 15.0, 0};
      if (std::hypot(p[0] - 1.5, p[1] - 1) >= hole_radius) points.push_back(p);
    }
  }
  return points;
}

TEST_P(RemeshTest, ARectangleGetsItsOwnGridBack) {
  Options options;
  options.flat.corners = {0, 45, 1425, 1380};
  const Result mesh = remesh(job(), plate(0), {.quads = 24}, options)[0].mesh;
  ASSERT_EQ(mesh.points.size(), 35U);
  for (int v = 0; v < 35; ++v) {
    EXPECT_LT(norm(vec(mesh.points[v]) - Vec3{v % 7 * 0.5, std::floor(v / 7.0) * 0.5, 0}), 1e-5);
  }
}

TEST(Remeshing, KeepsTheHolesOfAnOpenScan) {
  const Result mesh = remesh(plate(0.5), {.level = 2})[0].mesh;
  EXPECT_EQ(mesh.report.domain, "rectangle");
  EXPECT_EQ(mesh.report.boundary_loops, 2);
  EXPECT_EQ(Census(mesh).euler, 0);
  EXPECT_NEAR(Census(mesh).area, 6 - kPi / 4, 0.15);
}

TEST(Remeshing, SharesQuadsAmongComponentsByArea) {
  std::vector<Point> points = sample(Shape::sphere, 1200);
  for (const Point& p : sample(Shape::sphere, 600, 2))
    points.push_back({p[0] / 2 + 3, p[1] / 2, p[2] / 2});
  const Result mesh = remesh(points, {.quads = 2000})[0].mesh;
  EXPECT_EQ(Census(mesh).euler, 4);
  EXPECT_NEAR(std::count(mesh.component.begin(), mesh.component.end(), 1), 400, 30);
}

TEST(Remeshing, RefusesWhatHasNoGrid) {
  const std::vector<Point> points = sample(Shape::genus2, 3000);
  for (const RemeshOptions& grid : {RemeshOptions{},
                                    {.quads = 100, .level = 1},
                                    {.quads = 0},
                                    {.level = -1},
                                    {.level = 9},
                                    {.quads = 100, .all_levels = true}}) {
    EXPECT_THROW(remesh(points, grid), InputError);
  }
  EXPECT_THROW(remesh(points, {.quads = 100}), ComputeError);
}

class RemeshScans : public testing::Test {
 protected:
  void SetUp() override {
    if (shared_file("data/scans/igea.ply").empty()) GTEST_SKIP() << "no folder of real scans";
  }
  static Result remeshed(const std::string& name, const RemeshOptions& grid) {
    return remesh(read_cloud(shared_file("data/scans/" + name + ".ply")).view(), grid)[0].mesh;
  }
};

TEST_F(RemeshScans, IgeaKeepsItsAreaWithSquareQuads) {
  const Result mesh = remeshed("igea", {.quads = 25'000});
  const Census census(mesh);
  EXPECT_TRUE(census.is_closed(0));
  EXPECT_NEAR(mesh.report.faces, 25'000, 250);
  EXPECT_NEAR(census.area / 0.0235028, 1, 0.02);
  EXPECT_LT(census.skew, 5);
}

TEST_F(RemeshScans, BustsAreClosed) {
  EXPECT_TRUE(Census(remeshed("bimba", {.quads = 5000})).is_closed(0));
  EXPECT_TRUE(Census(remeshed("max-planck", {.level = 2})).is_closed(0));
}

TEST_F(RemeshScans, TheHorseKeepsItsLegsOnlyIfAdaptive) {
  const Result adaptive = remeshed("horse", {.level = 3, .adaptive = true});
  const Census census(adaptive);
  EXPECT_TRUE(census.is_closed(0));
  EXPECT_NEAR(census.area / 0.035891, 1, 0.03);
  const std::vector<std::string> warnings = remeshed("horse", {.level = 3}).report.warnings;
  ASSERT_FALSE(warnings.empty());
  EXPECT_NE(warnings.back().find("--adaptive"), std::string::npos);
}

}  // namespace
}  // namespace conformesh

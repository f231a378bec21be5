#include "meshing/delaunay.hpp"

#include <algorithm>
#include <random>
#include <set>

#include "conformesh/error.hpp"
#include "meshing/flips.hpp"
#include "meshing/predicates.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"

namespace conformesh {
namespace {

using DelaunayTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(DelaunayTest);

Mesh as_mesh(const Triangulation& faces, std::size_t vertices) {
  return {std::vector<Vec3>(vertices), faces.corners, faces.twins};
}

std::size_t used_vertex_count(const Mesh& mesh) {
  return std::set<Index>(mesh.corners.begin(), mesh.corners.end()).size();
}

void expect_linked(Device& device, const Mesh& mesh) {
  Mesh relinked = mesh;
  link_twins(device, relinked);
  EXPECT_EQ(mesh.twins, relinked.twins);
}

double area_in_plane(const Mesh& mesh, const std::vector<Vec2>& p) {
  double area = 0;
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    area += cross(p[mesh.head(h)] - p[mesh.tail(h)], p[mesh.apex(h)] - p[mesh.tail(h)]) / 2;
  }
  return area;
}

/// Tries every point against every face.
template <class Point, class Predicate>
int points_in_circles(const Mesh& mesh, const std::vector<Point>& p, Predicate inside) {
  int count = 0;
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    for (const Point q : p)
      count += inside(p[mesh.tail(h)], p[mesh.head(h)], p[mesh.apex(h)], q) > 0;
  }
  return count;
}

std::vector<Vec2> lattice_points(int side, double step) {
  std::vector<Vec2> points;
  for (int j = 0; j < side; ++j) {
    for (int i = 0; i < side; ++i) points.push_back({i * step, j * step});
  }
  return points;
}

std::vector<Vec3> random_unit_vectors(int count) {
  std::mt19937 random(3);
  std::normal_distribution<double> normal;
  std::vector<Vec3> image(count);
  for (Vec3& p : image) p = normalized({normal(random), normal(random), normal(random)});
  return image;
}

Mesh expect_closed_on_all(Job& job, std::vector<Vec3>& image) {
  Mesh mesh = as_mesh(spherical_delaunay(job, image), image.size());
  EXPECT_EQ(mesh.face_count(), 2 * std::ssize(image) - 4);
  EXPECT_EQ(used_vertex_count(mesh), image.size());
  expect_linked(job.device(), mesh);
  return mesh;
}

TEST_P(DelaunayTest, CirclesOfRandomPointsAreEmpty) {
  std::mt19937 random(4);
  std::normal_distribution<double> normal;
  std::vector<Vec2> points(200);
  for (Vec2& p : points) p = {normal(random), normal(random)};
  const Mesh mesh = as_mesh(planar_delaunay(job(), points), points.size());
  expect_linked(device(), mesh);
  EXPECT_EQ(mesh.face_count(), 2 * 200 - 2 - std::ssize(boundary_loops(mesh).at(0)));
  EXPECT_TRUE(folded_faces(device(), mesh, points).empty());
  EXPECT_EQ(points_in_circles(mesh, points, incircle), 0);
}

TEST_P(DelaunayTest, ACocircularGridWithDuplicatesIsCoveredOnce) {
  std::vector<Vec2> points = lattice_points(12, 0.1);
  for (int v = 0; v < 144; v += 5) points.push_back(points[v]);
  const Mesh mesh = as_mesh(planar_delaunay(job(), points), points.size());
  EXPECT_EQ(mesh.face_count(), 2 * 11 * 11);
  EXPECT_NEAR(area_in_plane(mesh, points), 1.21, 1e-12);
  EXPECT_TRUE(folded_faces(device(), mesh, points).empty());
  EXPECT_EQ(points_in_circles(mesh, points, incircle), 0);
}

TEST_P(DelaunayTest, PointsOnALineHaveNoFaces) {
  EXPECT_TRUE(planar_delaunay(job(), {}).corners.empty());
  EXPECT_TRUE(planar_delaunay(job(), {{0, 0}, {1, 1}, {1, 1}, {3, 3}}).corners.empty());
}

TEST_P(DelaunayTest, LoopsCutOutAConcaveRegionWithAHole) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-1, 5);
  std::vector<Vec2> points{{0, 0}, {4, 0}, {4, 2}, {2, 2},  {2, 4},
                           {0, 4}, {1, 1}, {1, 3}, {1.5, 1}};
  for (int k = 0; k < 500; ++k) points.push_back({uniform(random), uniform(random)});
  Mesh mesh =
      as_mesh(planar_delaunay(job(), points, {{0, 1, 2, 3, 4, 5}, {6, 7, 8}}), points.size());
  expect_linked(device(), mesh);
  EXPECT_NEAR(area_in_plane(mesh, points), 11.5, 1e-12);
  EXPECT_EQ(std::count(mesh.twins.begin(), mesh.twins.end(), kNone), 9);
  EXPECT_TRUE(folded_faces(device(), mesh, points).empty());
  EXPECT_EQ(flip_to_delaunay(job(), mesh, points), 0);
}

TEST_P(DelaunayTest, LoopsThatBoundNoRegionGiveNoFaces) {
  const std::vector<Vec2> points{{0, 0}, {2, 0}, {2, 2}, {0, 2}, {1, 0}};
  EXPECT_EQ(planar_delaunay(job(), points, {{0, 4, 1, 2, 3}}).corners.size(), 9U);
  EXPECT_TRUE(planar_delaunay(job(), points, {{0, 4, 1, 3, 2}}).corners.empty()) << "crossing";
  EXPECT_TRUE(planar_delaunay(job(), points, {{3, 2, 1, 4, 0}}).corners.empty()) << "clockwise";
  EXPECT_TRUE(planar_delaunay(job(), points, {{0, 1, 2, 3}}).corners.empty()) << "through a point";
}

TEST_P(DelaunayTest, CapsOfUnitVectorsAreEmpty) {
  const std::vector<Vec3> octahedron{{1, 0, 0},  {-1, 0, 0}, {0, 1, 0},
                                     {0, -1, 0}, {0, 0, 1},  {0, 0, -1}};
  std::vector<Vec3> parallels;
  for (const Vec2 p : lattice_points(10, kPi / 5)) {
    const double polar = 0.1 + p.y / 2;
    parallels.push_back(
        {std::sin(polar) * std::cos(p.x), std::sin(polar) * std::sin(p.x), std::cos(polar)});
  }
  for (std::vector<Vec3> image : {random_unit_vectors(200), octahedron, parallels}) {
    const Mesh mesh = expect_closed_on_all(job(), image);
    EXPECT_TRUE(folded_faces(device(), mesh, image).empty());
    EXPECT_EQ(points_in_circles(mesh, image, orient3d), 0);
  }
}

TEST_P(DelaunayTest, CrowdedAndCoincidentVectorsAllBecomeVerticesWithoutFolds) {
  std::vector<Vec3> image = random_unit_vectors(3000);
  const Vec3 tip = image[0];
  for (int v = 20; v < 3000; ++v) image[v] = normalized(tip + std::pow(10, -v / 100.0) * image[v]);
  const std::vector<Vec3> before = image;
  const Mesh mesh = expect_closed_on_all(job(), image);
  EXPECT_TRUE(folded_faces(device(), mesh, image).empty());
  for (int v = 0; v < 3000; ++v) ASSERT_LT(norm(image[v] - before[v]), 1e-10);
}

TEST_P(DelaunayTest, VectorsInOneHemisphereStillCloseUp) {
  std::vector<Vec3> image = random_unit_vectors(300);
  for (Vec3& p : image) p.z = std::fabs(p.z);
  expect_closed_on_all(job(), image);
}

TEST_P(DelaunayTest, VectorsOnOneCircleAreRefused) {
  std::vector<Vec3> image{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}};
  EXPECT_THROW(spherical_delaunay(job(), image), ComputeError);
}

TEST_P(DelaunayTest, FlipsMakeAShearedGridDelaunayAndLeaveASquareOne) {
  Mesh mesh = grid_mesh(8, 8);
  std::vector<Vec2> image = lattice_points(9, 1);
  EXPECT_EQ(flip_to_delaunay(job(), mesh, image), 0);
  for (Vec2& p : image) p.x += 2.25 * p.y;
  EXPECT_GT(flip_to_delaunay(job(), mesh, image), 64);
  expect_linked(device(), mesh);
  EXPECT_EQ(points_in_circles(mesh, image, incircle), 0);
}

TEST_P(DelaunayTest, AFlipUndoesAFold) {
  Mesh mesh = grid_mesh(1, 1);
  const std::vector<Vec2> image{{0, 0}, {0.3, 0.6}, {0, 1}, {1, 1}};
  EXPECT_EQ(folded_faces(device(), mesh, image), std::vector<Index>{0});
  EXPECT_EQ(flip_to_delaunay(job(), mesh, image), 1);
  EXPECT_TRUE(folded_faces(device(), mesh, image).empty());
}

TEST_P(DelaunayTest, FlipsMakeAStretchedIcosphereDelaunay) {
  Mesh mesh = icosphere_mesh(2);
  std::vector<Vec3> image = mesh.points;
  for (Vec3& p : image) p = normalized({p.x + 2 * p.y, p.y, 3 * p.z});
  EXPECT_GT(flip_to_delaunay(job(), mesh, image), 0);
  EXPECT_TRUE(folded_faces(device(), mesh, image).empty());
  EXPECT_EQ(points_in_circles(mesh, image, orient3d), 0);
}

}  // namespace
}  // namespace conformesh

#include "maps/sphere/sphere_map.hpp"

#include "cloud/stars.hpp"
#include "conformesh/error.hpp"
#include "device/cpu_device.hpp"
#include "maps/sphere/centring.hpp"
#include "maps/sphere/remeshing.hpp"
#include "maps/sphere/voronoi_map.hpp"
#include "meshing/flips.hpp"
#include "meshing/spatial_flips.hpp"
#include "sphere/checks.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"

namespace conformesh {
namespace {

using SphereMapTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(SphereMapTest);

Vec3 centroid_of(const std::vector<Vec3>& points) {
  Vec3 sum{0, 0, 0};
  for (const Vec3& p : points) sum += p;
  return sum / static_cast<double>(points.size());
}

TEST_P(SphereMapTest, SphereComesBackToItselfAndMoreSoWithMorePoints) {
  for (const char* method : {"cotangent", "voronoi"}) {
    Options options;
    options.method = method;
    std::vector<double> errors;
    for (const int count : {400, 3200}) {
      Surface surface = surface_of(random_sphere_mesh(job(), count));
      const SphereMap map = map_to_sphere(job(), surface, options);
      EXPECT_EQ(map.method, method);
      EXPECT_EQ(count_folds(surface.mesh, map.image), 0);
      EXPECT_LT(norm(centroid_of(map.image)), 1e-8);
      for (const Vec3& p : map.image) ASSERT_NEAR(norm(p), 1, 1e-15);
      errors.push_back(distance_from_moebius(surface.mesh.points, map.image));
    }
    EXPECT_LT(errors[1], 0.003) << method;
    EXPECT_LT(errors[1], errors[0] / 3) << method;
  }
}

TEST_P(SphereMapTest, SpheroidGetsItsIsothermalLatitude) {
  // Along a meridian of a surface of revolution, log tan(colatitude / 2) grows by ds / radius.
  constexpr double kHeight = 2;
  Mesh mesh = icosphere_mesh(4);
  const std::vector<Vec3> directions = mesh.points;
  std::vector<Vec3> exact;
  for (Vec3& p : mesh.points) {
    const double radius = std::hypot(p.x, p.y);
    const double focus = std::sqrt(kHeight * kHeight - 1);
    const double root = std::sqrt(kHeight * kHeight - square(focus * p.z));
    const double mercator = focus * std::asin(focus * p.z / kHeight) + std::atanh(p.z / root);
    const double scale = 1 / (radius * std::cosh(mercator));
    exact.push_back(radius < 1e-9 ? p : Vec3{scale * p.x, scale * p.y, std::tanh(mercator)});
    p.z *= kHeight;
  }
  flip_to_delaunay_in_space(job(), mesh);
  Surface surface = surface_of(mesh);
  const SphereMap map = map_to_sphere(job(), surface, {});
  EXPECT_LT(distance_from_moebius(exact, map.image), 0.01);
  EXPECT_GT(distance_from_moebius(directions, map.image), 0.1);
}

TEST_P(SphereMapTest, BarePointsGetAnOutwardMapWithoutAMesh) {
  for (const double mirror : {1.0, -1.0}) {
    Mesh mesh = random_sphere_mesh(job(), 1500);
    for (Vec3& p : mesh.points) p.x *= mirror;
    const Array<Vec3> points = upload(device(), mesh.points);
    const Stars stars = compute_stars(device(), PointTree(device(), points));
    const auto image = download(device(), voronoi_sphere_map(job(), points, stars.spans()));
    EXPECT_LT(distance_from_moebius(mesh.points, image), 0.01);
    EXPECT_NEAR(count_folds(mesh, image), mirror > 0 ? 0 : mesh.face_count(), 2);
  }
}

TEST_P(SphereMapTest, TinyMeshesGetAnUnfoldedMap) {
  for (const int count : {4, 5, 7, 12, 30, 100}) {
    for (int seed = 1; seed <= 3; ++seed) {
      Surface surface = surface_of(random_sphere_mesh(job(), count, seed));
      const SphereMap map = map_to_sphere(job(), surface, {});
      EXPECT_EQ(count_folds(surface.mesh, map.image), 0) << count << " points, seed " << seed;
      EXPECT_EQ(map.figures.crowded_points, 0);
    }
  }
}

TEST_P(SphereMapTest, FlatPillowGetsAnUnfoldedMap) {
  for (const int count : {10, 40, 300}) {
    Surface surface = surface_of(random_sphere_mesh(job(), count));
    for (Vec3& p : surface.mesh.points) p.z = 0;
    const SphereMap map = map_to_sphere(job(), surface, {});
    EXPECT_EQ(count_folds(surface.mesh, map.image), 0) << count;
  }
}

TEST_P(SphereMapTest, CentringUndoesAMoebiusMap) {
  const std::vector<Vec3> centred = icosphere_mesh(2).points;
  const Vec3 shift{0.6, -0.7, 0.3};
  std::vector<Vec3> shifted;
  shifted.reserve(centred.size());
  for (const Vec3& p : centred) {
    shifted.push_back((1 - norm2(shift)) / norm2(p + shift) * (p + shift) + shift);
  }
  Array<Vec3> image = upload(device(), shifted);
  centre_on_sphere(job(), image);
  const std::vector<Vec3> result = download(device(), image);
  for (std::size_t i = 0; i < result.size(); ++i) {
    EXPECT_NEAR(dot(result[i], result[7]), dot(centred[i], centred[7]), 1e-8);
  }
}

TEST_P(SphereMapTest, CertificateFlagsTheFacesOfANonDelaunayEdgeAndNoOthers) {
  Mesh mesh = random_sphere_mesh(job(), 300);
  EXPECT_TRUE(certify_on_sphere(job(), mesh, mesh.points).faces.empty());
  Mesh icosphere = icosphere_mesh(2);
  const Index twin = icosphere.twins[30];
  icosphere.flip(30);
  const Doubts doubts = certify_on_sphere(job(), icosphere, icosphere.points);
  EXPECT_EQ(doubts.faces, (std::vector<Index>{std::min(10, twin / 3), std::max(10, twin / 3)}));

  std::vector<Vec3> image = icosphere.points;
  EXPECT_EQ(remesh_on_sphere(job(), icosphere, image, doubts), 0);
  EXPECT_EQ(flip_to_delaunay(job(), icosphere, image), 0);
}

TEST_P(SphereMapTest, TangledImagesAreUnfoldedWithoutChangingTheSurface) {
  Mesh mesh = icosphere_mesh(3);
  std::vector<Vec3> image = mesh.points;
  for (const Index h : {0, 900, 2100}) std::swap(image[mesh.tail(h)], image[mesh.head(h)]);
  ASSERT_GT(count_folds(mesh, image), 0);
  EXPECT_EQ(remesh_on_sphere(job(), mesh, image, certify_on_sphere(job(), mesh, image)), 0);
  EXPECT_EQ(count_folds(mesh, image), 0);
  EXPECT_EQ(delaunay_ratio(mesh), 1);
}

TEST_P(SphereMapTest, UnknownMethodsAndNeedlessWeightsAreRefused) {
  Surface surface = surface_of(icosphere_mesh(1));
  Options options;
  options.sphere.weight = "uniform";
  EXPECT_THROW(map_to_sphere(job(), surface, options), InputError);
  options = {};
  options.method = "welding";
  EXPECT_THROW(map_to_sphere(job(), surface, options), InputError);
}

TEST(SphereMapThreadsTest, ResultDoesNotDependOnTheThreadCount) {
  std::vector<std::vector<Vec3>> images;
  for (const int threads : {1, 5}) {
    CpuDevice device(threads);
    Job job(device);
    Surface surface = surface_of(random_sphere_mesh(job, 6000));
    images.push_back(map_to_sphere(job, surface, {}).image);
  }
  EXPECT_TRUE(images[0] == images[1]);
}

}  // namespace
}  // namespace conformesh

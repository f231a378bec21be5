#include "device/cpu_device.hpp"
#include "maps/sphere/sphere_map.hpp"
#include "sphere/checks.hpp"
#include "support/devices.hpp"
#include "support/hard_shapes.hpp"

namespace conformesh {
namespace {

using CrowdingTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(CrowdingTest);

/// Staggered rings of nearly equilateral faces along z, closed by one vertex at each end. The
/// radius goes from 1 to `last_radius`.
Surface tube_surface(Device& device, int rings, int around, double last_radius = 1) {
  Surface surface;
  Mesh& mesh = surface.mesh;
  double z = 0;
  for (int ring = 0; ring < rings; ++ring) {
    const double radius = std::pow(last_radius, ring / (rings - 1.0));
    z += radius * std::sqrt(3.0) * kPi / around;
    for (int k = 0; k < around; ++k) {
      const double angle = kPi * (2 * k + ring) / around;
      mesh.points.push_back({radius * std::cos(angle), radius * std::sin(angle), z});
    }
  }
  const Index bottom = mesh.vertex_count();
  mesh.points.insert(mesh.points.end(), {{0, 0, -0.2}, {0, 0, z + 0.5 * last_radius}});
  const auto at = [&](int ring, int k) { return ring * around + k % around; };
  const auto add_face = [&](Index a, Index b, Index c) {
    mesh.corners.insert(mesh.corners.end(), {a, b, c});
  };
  for (int k = 0; k < around; ++k) {
    add_face(bottom, at(0, k + 1), at(0, k));
    add_face(bottom + 1, at(rings - 1, k), at(rings - 1, k + 1));
    for (int ring = 0; ring + 1 < rings; ++ring) {
      add_face(at(ring, k), at(ring, k + 1), at(ring + 1, k));
      add_face(at(ring, k + 1), at(ring + 1, k + 1), at(ring + 1, k));
    }
  }
  link_twins(device, mesh);
  return surface;
}

TEST_P(CrowdingTest, TubeShrinksAtTheExactRateDownToRounding) {
  constexpr int kRings = 120;
  constexpr int kAround = 12;
  Surface surface = tube_surface(device(), kRings, kAround);
  const SphereMap map = map_to_sphere(job(), surface, {});
  EXPECT_EQ(map.figures.crowded_points, 0);
  EXPECT_EQ(count_folds(surface.mesh, map.image), 0);

  const auto girth = [&](int ring) {
    double sum = 0;
    for (int k = 0; k < kAround; ++k) {
      sum += norm(map.image[ring * kAround + k] - map.image[ring * kAround + (k + 1) % kAround]);
    }
    return sum;
  };
  const double rate = std::sqrt(3.0) * kPi / kAround;
  EXPECT_LT(girth(0) * girth(kRings - 1), 1e-20);
  for (int ring = 1; ring < 40; ++ring) {
    EXPECT_NEAR(std::log(girth(ring + 1) / girth(ring)), rate, 0.03 * rate) << ring;
    EXPECT_NEAR(std::log(girth(kRings - 2 - ring) / girth(kRings - 1 - ring)), rate, 0.03 * rate);
  }
}

TEST_P(CrowdingTest, PointsBeyondDoublePrecisionAreCountedAndKeepTheirFaces) {
  // 180 radii, of which about 2 x 32 can be told apart. The pole of the cone is far off centre.
  for (const double last_radius : {1.0, 1e-3}) {
    Surface surface = tube_surface(device(), 265, 8, last_radius);
    const std::vector<Index> stitched = surface.mesh.corners;
    const SphereMap map = map_to_sphere(job(), surface, {});
    EXPECT_NEAR(static_cast<double>(map.figures.crowded_points) / surface.mesh.vertex_count(), 0.64,
                0.05);
    EXPECT_EQ(count_folds(surface.mesh, map.image, 1e-13), 0);
    EXPECT_TRUE(surface.mesh.corners == stitched);
  }
  ASSERT_FALSE(job().warnings().empty());
  EXPECT_NE(job().warnings()[0].find("double precision"), std::string::npos);
}

TEST(SlowCrowdingTest, WiresOfAThousandRadiiDoNotBreakTheSolve) {
  for (const int around : {3, 8}) {
    CpuDevice device;
    Job job(device);
    Surface surface = tube_surface(device, 200 * around, around, 1e-4);
    const SphereMap map = map_to_sphere(job, surface, {});
    EXPECT_GT(map.figures.crowded_points, 0.9 * surface.mesh.vertex_count());
    for (const Vec3& p : map.image) ASSERT_NEAR(norm(p), 1, 1e-15);
  }
}

void expect_limbs_survive(const HardShape& shape, const char* method) {
  CpuDevice device;
  Job job(device);
  Surface surface = closed_surface_of(job, shape.points);
  Options options;
  options.method = method;
  const SphereMap map = map_to_sphere(job, surface, options);
  EXPECT_NEAR(area_in_input_units(surface) / shape.area, 1, 0.01);
  EXPECT_GT(delaunay_ratio(surface.mesh), 0.98);
  EXPECT_GT(map.figures.crowded_points, 0);
  EXPECT_LT(map.figures.crowded_points, 0.5 * surface.mesh.vertex_count());
  EXPECT_EQ(count_folds(surface.mesh, map.image, 1e-12), 0);
}

TEST(SlowCrowdingTest, CapsuleOfAHundredRadiiKeepsItsArea) {
  expect_limbs_survive(capsule(100, 30000, 1), "cotangent");
  expect_limbs_survive(capsule(100, 30000, 2), "voronoi");
}

TEST(SlowCrowdingTest, FiveLimbsOfFortyRadiiKeepTheirArea) {
  expect_limbs_survive(five_limbs(40, 60000, 1), "cotangent");
}

}  // namespace
}  // namespace conformesh

// From bare points to the result, through the public API.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "conformesh/io.hpp"
#include "conformesh/mesh.hpp"
#include "conformesh/sample.hpp"
#include "handles/shapes.hpp"
#include "support/shared_data.hpp"
#include "support/warnings.hpp"

namespace conformesh {
namespace {

const Options kOnCpu{.execution = {.backend = Backend::cpu}};
const Options kLatticeOnCpu{.execution = kOnCpu.execution, .method = "lattice"};

Point askew(Vec3 p) {
  const Frame frame = frame_around(normalized({0.4, -0.7, 0.5}));
  const Vec3 q = Vec3{10, -4, 2} + 3.7 * (p.x * frame.u + p.y * frame.v + p.z * frame.normal);
  return {q.x, q.y, q.z};
}

std::vector<Vec3> random_torus(double major_radius, std::size_t count) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> unit(0, 1);
  std::vector<Vec3> points;
  while (points.size() < count) {
    const double around = 2 * kPi * unit(random);
    const double across = 2 * kPi * unit(random);
    const double from_axis = major_radius + std::cos(across);
    if (unit(random) * (major_radius + 1) > from_axis) continue;
    points.push_back(
        {from_axis * std::cos(around), from_axis * std::sin(around), std::sin(across)});
  }
  return points;
}

Result mesh_askew(const std::vector<Vec3>& points, const Options& options) {
  std::vector<Point> posed(points.size());
  std::ranges::transform(points, posed.begin(), askew);
  return mesh(posed, options);
}

/// The genus, or -1 unless every edge has one face on each side.
int genus_if_closed(const Result& result) {
  std::vector<std::pair<Index, Index>> edges;
  std::vector<std::pair<Index, Index>> reversed;
  for (Index h = 0; h < std::ssize(result.faces); ++h) {
    edges.emplace_back(result.faces[h], result.faces[next_edge(h)]);
    reversed.emplace_back(result.faces[next_edge(h)], result.faces[h]);
  }
  std::sort(edges.begin(), edges.end());
  std::sort(reversed.begin(), reversed.end());
  if (edges != reversed || std::adjacent_find(edges.begin(), edges.end()) != edges.end()) return -1;
  return static_cast<int>(2 - std::ssize(result.points) + std::ssize(edges) / 6) / 2;
}

TEST(SlowHandleClouds, RandomToriHaveTheirPeriods) {
  for (const double radius : {2.0, 3.0}) {
    const std::vector<Vec3> points = random_torus(radius, 20000);
    const auto error = [&](const Options& options) {
      const std::complex<double> exact(0, std::sqrt(radius * radius - 1));
      return std::abs(mesh_askew(points, options).report.handles.tau.value_or(0) / exact - 1.0);
    };
    EXPECT_LT(error(kOnCpu), 0.002);
    EXPECT_LT(error(kLatticeOnCpu), 0.015);
  }
}

TEST(SlowHandleClouds, SymmetricHandlesHaveEqualGeodesics) {
  std::vector<double> lengths =
      mesh(sample(Shape::genus2, 6000), kOnCpu).report.handles.geodesic_lengths;
  ASSERT_EQ(lengths.size(), 4U);
  std::sort(lengths.begin(), lengths.end());
  EXPECT_NEAR(lengths[1] / lengths[0], 1, 0.005);
  EXPECT_NEAR(lengths[3] / lengths[2], 1, 0.005);
}

TEST(SlowHandleClouds, GeneratorsOfAnotherScanGiveANearlyConformalMap) {
  Options options = kOnCpu;
  options.handles.generators = mesh(sample(Shape::genus2, 2000), kOnCpu).report.handles.generators;
  for (int seed = 2; seed < 8; ++seed) {
    const Report report = mesh(sample(Shape::genus2, 2000, seed), options).report;
    EXPECT_NEAR(report.handles.energy_over_area.value_or(0), 1, 0.01) << seed;
  }
}

TEST(SlowHandleClouds, LimbBeyondDoublePrecisionKeepsItsMeshAndSaysSo) {
  constexpr double kLimb = 0.4;
  std::vector<Vec3> points = random_torus(2, 3000);
  std::erase_if(points, [](Vec3 p) { return p.x > 2.5 && std::hypot(p.y, p.z) < kLimb; });
  for (int k = 0; k < 1800; ++k) {
    const double x = 2.97 + 0.01 * k;
    const double radius = kLimb * std::sqrt(1 - square(std::max(k - 1760, 0) / 40.0));
    points.push_back({x, radius * std::cos(2.4 * k), radius * std::sin(2.4 * k)});
  }
  const Result result = mesh_askew(points, kOnCpu);
  EXPECT_EQ(genus_if_closed(result), 1);
  EXPECT_NEAR(result.report.quality.area / square(3.7) / (8 * kPi * kPi + 2 * kPi * kLimb * 18), 1,
              0.02);
  EXPECT_TRUE(mentions(result.report.warnings, "shrinks a long limb"));
}

TEST(SlowHandleClouds, LatticeMapsAnEllipsoidConformally) {
  const Report report = mesh(sample(Shape::ellipsoid, 20000), kLatticeOnCpu).report;
  EXPECT_EQ(report.method, "lattice");
  EXPECT_LT(report.quality.mean_mu, 0.04);
  EXPECT_EQ(report.quality.folds, 0);
}

TEST(SlowHandleClouds, LatticeMapsACurvedRectangleConformally) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> unit(0, 1);
  std::vector<Vec3> points{{0, 0, 0}, {1.5, 0, 0}, {1.5, 1, 0}, {0, 1, 0}};
  while (points.size() < 20000) points.push_back({1.5 * unit(random), unit(random), 0});
  for (Vec3& p : points) p = {0.6 * std::sin(p.x / 0.6), p.y, 0.6 * std::cos(p.x / 0.6)};
  Options options = kLatticeOnCpu;
  options.domain = Domain::rectangle;
  options.flat.corners = {0, 1, 2, 3};
  const Report report = mesh_askew(points, options).report;
  EXPECT_NEAR(1.5 * report.flat.modulus.value_or(0), 1, 0.015);
  EXPECT_LT(report.quality.mean_mu, 0.04);
}

struct HandleScan {
  const char* name;
  int genus;
  double area;
};

TEST(HandleScans, AreClosedManifoldsOfTheirGenusWithConformalMaps) {
  for (const auto& [name, genus, area] : {HandleScan{"kitten", 1, 1.66677},
                                          {"rocker-arm", 1, 1.29655},
                                          {"bob", 1, 5.70643},
                                          {"eight", 2, 6.48413},
                                          {"amphora", 2, 0.0832664},
                                          {"triple-torus", 3, 16.8703},
                                          {"fertility", 4, 1.49487}}) {
    SCOPED_TRACE(name);
    const std::string path = shared_file(std::string("data/scans/") + name + ".ply");
    if (path.empty()) GTEST_SKIP() << "the folder of real scans is absent";
    const PointCloud cloud = read_cloud(path);
    const Result result = mesh(cloud.view(), kOnCpu);
    const Report& report = result.report;
    EXPECT_EQ(result.points.size(), cloud.size());
    EXPECT_EQ(genus_if_closed(result), genus);
    EXPECT_NEAR(report.quality.area / area, 1, 0.01);
    EXPECT_LE(report.quality.median_mu, 0.03);
    EXPECT_EQ(report.quality.folds, 0);
    EXPECT_NEAR(report.handles.energy_over_area.value_or(0), 1, 0.01);
    EXPECT_LT(commutator_residual(report.handles.generators), 1e-3);
    EXPECT_EQ(report.warnings, std::vector<std::string>());
  }
}

}  // namespace
}  // namespace conformesh

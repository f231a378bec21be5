#include <algorithm>

#include "conformesh/error.hpp"
#include "device/cpu_device.hpp"
#include "handles/shapes.hpp"
#include "maps/handles/cuts.hpp"
#include "maps/handles/marking.hpp"
#include "maps/handles/shell_atlas.hpp"
#include "maps/handles/uniformize.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"
#include "support/warnings.hpp"

namespace conformesh {
namespace {

using HyperbolicTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(HyperbolicTest);

HandleMap map_of(Job& job, Mesh mesh, const Options& options = {}) {
  Surface surface = surface_of(std::move(mesh));
  return map_with_handles(job, surface, options);
}

double farthest_apart(const std::vector<Vec2>& a, const std::vector<Vec2>& b, double share) {
  std::vector<double> distances(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) distances[i] = norm(a[i] - b[i]);
  std::sort(distances.begin(), distances.end());
  return distances[static_cast<std::size_t>(share * static_cast<double>(a.size() - 1))];
}

TEST_P(HyperbolicTest, BolzaSurfaceHasItsExactSystoles) {
  const HandleFigures figures = map_of(job(), bolza_mesh(3)).figures;
  ASSERT_EQ(figures.geodesic_lengths.size(), 4U);
  for (const double length : figures.geodesic_lengths) {
    EXPECT_NEAR(length, 2 * std::acosh(1 + std::sqrt(2.0)), 1e-6);
  }
}

TEST_P(HyperbolicTest, GeneratorsAreStandardAndTheMeshTilesTheSurface) {
  for (const auto& [columns, rows] : {std::pair(2, 1), {3, 1}, {2, 2}}) {
    Surface surface = surface_of(plate_mesh(columns, rows, 3));
    const int genus = columns * rows;
    const HandleMap map = map_with_handles(job(), surface, {});
    ASSERT_EQ(std::ssize(map.figures.generators), 2 * genus);
    EXPECT_LT(commutator_residual(map.figures.generators), 1e-6);
    for (int k = 0; k < 2 * genus; ++k) {
      const Generator& m = map.figures.generators[k];
      EXPECT_NEAR(m[0] * m[3] - m[1] * m[2], 1, 1e-8);
      EXPECT_NEAR(2 * std::acosh((m[0] + m[3]) / 2), map.figures.geodesic_lengths[k], 1e-8);
    }
    const MapMeasures measures = measure_map(surface.mesh, map);
    EXPECT_EQ(measures.folds, 0);
    EXPECT_EQ(measures.non_delaunay, 0);
    EXPECT_NEAR(measures.image_area / (4 * kPi * (genus - 1)), 1, 0.005);
    EXPECT_NEAR(map.figures.energy_over_area.value_or(0), 1, 0.015);
  }
  EXPECT_EQ(job().warnings(), std::vector<std::string>());
}

TEST_P(HyperbolicTest, NoGeneratorBringsAPointNearerToTheCentre) {
  const HandleMap map = map_of(job(), plate_mesh(2, 1, 4));
  const std::complex<double> i(0, 1);
  const auto distance = [&](std::complex<double> w) {
    return 2 * std::atanh(std::abs((w - i) / (w + i)));
  };
  int on_a_side = 0;
  for (const Vec2 point : map.image) {
    const std::complex<double> z(point.x, point.y);
    const std::complex<double> w = i * (1.0 + z) / (1.0 - z);
    for (const auto& [p, q, r, s] : map.figures.generators) {
      const double moved =
          std::min(distance((p * w + q) / (r * w + s)), distance((s * w - q) / (p - r * w)));
      ASSERT_GT(moved, distance(w) - 0.1);
      on_a_side += moved < distance(w) + 0.1;
    }
  }
  EXPECT_GT(on_a_side, 10);
}

TEST_P(HyperbolicTest, SphereInversionKeepsTheLengths) {
  Mesh inverted = plate_mesh(2, 1, 4);
  for (Vec3& p : inverted.points) {
    const Vec3 offset = p - Vec3{-1, 1, 3};
    p = offset / norm2(offset);
  }
  std::vector<double> before = map_of(job(), plate_mesh(2, 1, 4)).figures.geodesic_lengths;
  std::vector<double> after = map_of(job(), inverted).figures.geodesic_lengths;
  std::sort(before.begin(), before.end());
  std::sort(after.begin(), after.end());
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(after[k], before[k], 0.005);
}

TEST_P(HyperbolicTest, MetricDoesNotDependOnTheUnitOfLength) {
  const Mesh mesh = bolza_mesh(2);
  const Atlas plain = uniformize(job(), mesh, edge_lengths(device(), mesh));
  std::vector<double> lengths = edge_lengths(device(), mesh);
  for (double& length : lengths) length *= 1e-40;
  const Atlas scaled = uniformize(job(), mesh, lengths);
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    ASSERT_NEAR(norm(scaled.steps[h].b), norm(plain.steps[h].b), 1e-10);
  }
}

TEST_P(HyperbolicTest, StepsCloseAroundEveryFaceOfAMeshFarFromDelaunay) {
  Mesh mesh = plate_mesh(2, 1, 2);
  for (Vec3& p : mesh.points) p = {p.x + 6 * p.y, p.y, p.z + 3 * p.x};
  const Atlas atlas = uniformize(job(), mesh, edge_lengths(device(), mesh));
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    const Motion around = kHyperbolic.compose(
        atlas.steps[h], kHyperbolic.compose(atlas.steps[h + 1], atlas.steps[h + 2]));
    ASSERT_LT(norm(around.b) + std::abs(around.a.y), 1e-9);
  }
}

TEST_P(HyperbolicTest, OwnGeneratorsAsTheTargetGiveTheSameMap) {
  const HandleMap conformal = map_of(job(), plate_mesh(2, 1, 4));
  const HandleMap harmonic =
      map_of(job(), plate_mesh(2, 1, 4), {.handles = {.generators = conformal.figures.generators}});
  EXPECT_EQ(harmonic.method, "harmonic");
  EXPECT_EQ(harmonic.figures.generators, conformal.figures.generators);
  EXPECT_LT(farthest_apart(harmonic.image, conformal.image, 0.95), 0.005);
}

TEST_P(HyperbolicTest, HarmonicMapToAnotherSurfaceCoversItOnce) {
  Surface surface = surface_of(plate_mesh(2, 1, 3));
  const HandleMap map = map_with_handles(
      job(), surface, {.handles = {.generators = map_of(job(), bolza_mesh(2)).figures.generators}});
  const MapMeasures measures = measure_map(surface.mesh, map);
  EXPECT_EQ(measures.folds, 0);
  EXPECT_NEAR(measures.image_area / (4 * kPi), 1, 0.005);
  EXPECT_GT(map.figures.energy_over_area.value_or(0), 1.5);
}

TEST_P(HyperbolicTest, GeneratorsOfNoSurfaceAreRefused) {
  const std::vector<Generator> good = map_of(job(), bolza_mesh(2)).figures.generators;
  const auto refusal = [&](const std::vector<Generator>& generators) -> std::string {
    try {
      map_of(job(), bolza_mesh(2), {.handles = {.generators = generators}});
    } catch (const InputError& error) {
      return error.what();
    }
    return "none";
  };
  EXPECT_TRUE(mentions({refusal({good[0], good[1]})}, "needs 4 generators"));
  EXPECT_TRUE(mentions({refusal({good[0], good[1], good[2], {NAN, 0, 0, 1}})}, "determinant"));
  EXPECT_TRUE(mentions({refusal({good[1], good[0], good[2], good[3]})}, "relation"));
  EXPECT_TRUE(mentions({refusal({good[0], good[1], good[1], good[0]})}, "do not tile"));
  EXPECT_TRUE(mentions({refusal({good[3], good[2], good[1], good[0]})}, "mirror"));
}

TEST_P(HyperbolicTest, SlowLatticeMethodAgreesWithTheMesh) {
  const Options options{.method = "lattice", .lattice = {.cell = 0.2}};
  const HandleFigures reference = map_of(job(), plate_mesh(2, 1, 4)).figures;
  const HandleFigures figures = map_of(job(), plate_mesh(2, 1, 4), options).figures;
  ASSERT_EQ(figures.geodesic_lengths.size(), 4U);
  for (int k = 0; k < 4; ++k) {
    EXPECT_NEAR(figures.geodesic_lengths[k] / reference.geodesic_lengths[k], 1, 0.04);
  }
  EXPECT_LT(commutator_residual(figures.generators), 1e-6);
  EXPECT_NEAR(figures.energy_over_area.value_or(0), 1, 0.015);
}

class HyperbolicOnCpu : public testing::Test {
 protected:
  CpuDevice device_;
  Job job_{device_};
};

TEST_F(HyperbolicOnCpu, SlowLatticeDescentForgetsWhereItStarted) {
  const Surface surface = surface_of(plate_mesh(2, 1, 5));
  const Mesh& mesh = surface.mesh;
  const Shell shell(job_, surface, {.cell = 0.2});
  const Atlas conformal = uniformize(job_, mesh, edge_lengths(device_, mesh));
  const Cuts cuts(mesh, nearest_lift_tree(job_, mesh, conformal, 0));
  const Marking marking(cuts.dart_order(), cuts.loop_motions(conformal));
  const auto lengths_in = [&](const Atlas& atlas) {
    std::vector<double> logs;
    for (const Motion generator : marking.generators_from(cuts.loop_motions(atlas))) {
      logs.push_back(std::log(geodesic_length(generator)));
    }
    return logs;
  };
  Mesh sheared = mesh;
  for (Vec3& p : sheared.points) p = {p.x + 0.4 * p.z, p.y, 1.6 * p.z};
  const std::vector<double> wrong = edge_lengths(device_, sheared);
  const auto expected =
      lengths_in(descend_in_teichmuller_space(job_, mesh, shell, edge_lengths(device_, mesh)));

  ASSERT_GT(std::abs(lengths_in(uniformize(job_, mesh, wrong))[0] - expected[0]), 0.1);
  const auto found = lengths_in(descend_in_teichmuller_space(job_, mesh, shell, wrong));
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(found[k], expected[k], 0.005);
}

TEST_F(HyperbolicOnCpu, SlowLatticeMapsHarmonicallyToAnotherSurface) {
  const Options options{.method = "lattice",
                        .handles = {.generators = map_of(job_, bolza_mesh(2)).figures.generators},
                        .lattice = {.cell = 0.2}};
  const HandleMap on_lattice = map_of(job_, plate_mesh(2, 1, 5), options);
  const HandleMap on_mesh = map_of(job_, plate_mesh(2, 1, 5), {.handles = options.handles});
  EXPECT_LT(farthest_apart(on_lattice.image, on_mesh.image, 0.9), 0.03);
  EXPECT_NEAR(on_lattice.figures.energy_over_area.value_or(0),
              on_mesh.figures.energy_over_area.value_or(1), 0.03);
}

TEST_F(HyperbolicOnCpu, WideSurfaceReportsSidePairingsThatServeAsItsTarget) {
  const HandleMap map = map_of(job_, plate_mesh(4, 4, 2));
  ASSERT_EQ(map.figures.generators.size(), 32U);
  EXPECT_TRUE(mentions(job_.warnings(), "too wide for standard generators"));
  const HandleMap again =
      map_of(job_, plate_mesh(4, 4, 2), {.handles = {.generators = map.figures.generators}});
  EXPECT_LT(farthest_apart(again.image, map.image, 0.9), 0.02);
}

TEST_F(HyperbolicOnCpu, SurfaceBeyondDoublePrecisionKeepsItsMeshAndSaysSo) {
  Surface surface = surface_of(plate_mesh(60, 1, 1));
  const HandleMap map = map_with_handles(job_, surface, {});
  EXPECT_TRUE(map.figures.generators.empty());
  EXPECT_TRUE(mentions(job_.warnings(), "no generators are reported"));
  EXPECT_EQ(surface_of(surface.mesh).genus, 60);
  for (const Vec2 z : map.image) ASSERT_LE(norm(z), 1 + 1e-12);
}

}  // namespace
}  // namespace conformesh

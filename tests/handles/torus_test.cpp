#include <algorithm>

#include "conformesh/error.hpp"
#include "handles/shapes.hpp"
#include "maps/handles/atlas.hpp"
#include "maps/handles/targets.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"

namespace conformesh {
namespace {

using Period = std::complex<double>;
using TorusTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(TorusTest);

/// A twisted tube that has no mirror symmetry, so its period is not purely imaginary.
Mesh twisted_torus() {
  Mesh mesh = torus_mesh(48, 20, 3, 1);
  for (Vec3& p : mesh.points) {
    const double around = std::atan2(p.y, p.x);
    const double across = std::atan2(p.z, std::hypot(p.x, p.y) - 3);
    const double radius = 1 + 0.25 * std::cos(2 * across + 3 * around);
    const double from_axis = 3 + radius * std::cos(across);
    p = {from_axis * std::cos(around), from_axis * std::sin(around), radius * std::sin(across)};
  }
  return mesh;
}

TEST(ReducePeriod, FindsTheSameTorusInTheFundamentalDomain) {
  const Period tau(0.3, 1.4);
  const Period unit = 3.0 * tau + 2.0;
  const ReducedPeriod reduced = reduce_period((5.0 * tau + 3.0) / unit);
  EXPECT_NEAR(std::abs(reduced.tau - tau), 0, 1e-12);
  EXPECT_NEAR(std::abs(reduced.unit * unit), 1, 1e-12);
}

TEST_P(TorusTest, TorusOfRevolutionHasItsExactPeriod) {
  Surface surface = surface_of(torus_mesh(72, 36));
  const HandleMap map = map_with_handles(job(), surface, {});
  const Period tau = map.figures.tau.value_or(0);
  EXPECT_LT(std::abs(tau / Period(0, std::sqrt(3.0)) - 1.0), 0.002);
  EXPECT_NEAR(map.figures.energy_over_area.value_or(0), 1, 0.002);
  EXPECT_EQ(map.method, "harmonic");
  EXPECT_EQ(job().warnings(), std::vector<std::string>());
}

TEST_P(TorusTest, MeshTilesOneParallelogramAndIsDelaunayInIt) {
  Surface surface = surface_of(twisted_torus());
  const HandleMap map = map_with_handles(job(), surface, {});
  const Period tau = map.figures.tau.value_or(0);
  const MapMeasures measures = measure_map(surface.mesh, map);
  EXPECT_EQ(measures.folds, 0);
  EXPECT_EQ(measures.non_delaunay, 0);
  EXPECT_NEAR(measures.image_area, tau.imag(), 1e-9);
  for (const Vec2 z : map.image) {
    const double v = z.y / tau.imag();
    ASSERT_NEAR(v, 0.5, 0.5 + 1e-12);
    ASSERT_NEAR(z.x - v * tau.real(), 0.5, 0.5 + 1e-12);
  }
}

TEST_P(TorusTest, MirrorImageHasTheMirroredPeriod) {
  Surface surface = surface_of(twisted_torus());
  const Period tau = map_with_handles(job(), surface, {}).figures.tau.value_or(0);
  ASSERT_GT(std::abs(tau.real()), 0.01);

  Mesh mesh = twisted_torus();
  for (Vec3& p : mesh.points) p.z = -p.z;
  std::reverse(mesh.corners.begin(), mesh.corners.end());
  link_twins(device(), mesh);
  Surface mirrored = surface_of(mesh);
  const Period other = map_with_handles(job(), mirrored, {}).figures.tau.value_or(0);
  EXPECT_NEAR(std::abs(other + std::conj(tau)), 0, 1e-8);
}

TEST_P(TorusTest, HarmonicMapToAGivenPeriodHasTheAffineMapsEnergy) {
  Options options;
  const Period target(0.4, 1.1);
  options.handles.tau = target;
  Surface surface = surface_of(torus_mesh(72, 36));
  const HandleMap map = map_with_handles(job(), surface, options);
  const Period own(0, std::sqrt(3.0));
  const double cosh_distance = 1 + std::norm(target - own) / (2 * target.imag() * own.imag());
  EXPECT_EQ(map.figures.tau, target);
  EXPECT_NEAR(map.figures.energy_over_area.value_or(0), cosh_distance, 0.003);
  EXPECT_NEAR(measure_map(surface.mesh, map).image_area, target.imag(), 1e-9);
  EXPECT_EQ(measure_map(surface.mesh, map).folds, 0);
}

TEST_P(TorusTest, LatticeMethodFindsThePeriod) {
  Options options;
  options.method = "lattice";
  options.lattice.cell = 0.25;
  Surface surface = surface_of(torus_mesh(48, 24));
  const HandleMap map = map_with_handles(job(), surface, options);
  EXPECT_LT(std::abs(map.figures.tau.value_or(0) / Period(0, std::sqrt(3.0)) - 1.0), 0.015);
  EXPECT_LT(measure_map(surface.mesh, map).mean_mu, 0.04);
  EXPECT_EQ(map.method, "lattice");
}

TEST_P(TorusTest, FoldThatNoFlipUndoesIsRelaxed) {
  Surface surface = surface_of(torus_mesh(12, 8));
  Mesh& mesh = surface.mesh;
  Atlas atlas{kEuclidean, {}};
  const auto wrapped = [](Index step, int period) { return std::remainder(step, period); };
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    atlas.steps.push_back(
        kEuclidean.translation_to({wrapped(mesh.head(h) % 12 - mesh.tail(h) % 12, 12),
                                   wrapped(mesh.head(h) / 12 - mesh.tail(h) / 12, 8)}));
  }
  std::vector<Motion> frames(mesh.points.size());
  frames[30].b = {2.6, 0.3};
  shift_vertices(device(), mesh, atlas, upload(device(), frames));
  remesh_in_target(job(), mesh, atlas, frames);
  const HandleMap map{.corner_image = lift_corners(device(), mesh, atlas, frames),
                      .figures = {.tau = 0}};
  EXPECT_EQ(measure_map(mesh, map).folds, 0);
  EXPECT_NEAR(measure_map(mesh, map).image_area, 12 * 8, 1e-9);
  EXPECT_LT(norm(frames[30].b), 2.5);
}

TEST_P(TorusTest, OptionsThatDoNotFitAreRefused) {
  Surface surface = surface_of(torus_mesh(12, 8));
  EXPECT_THROW(map_with_handles(job(), surface, {.method = "yamabe"}), InputError);
  EXPECT_THROW(map_with_handles(job(), surface, {.handles = {.tau = Period(0, -1)}}), InputError);
  EXPECT_THROW(map_with_handles(job(), surface, {.handles = {.generators = {{2, 0, 0, 0.5}}}}),
               InputError);
  for (const double cell : {-1.0, 1e-7, 50.0}) {
    EXPECT_THROW(map_with_handles(job(), surface, {.method = "lattice", .lattice = {.cell = cell}}),
                 InputError);
  }
  Surface sphere = surface_of(icosphere_mesh(1));
  EXPECT_THROW(map_with_handles(job(), sphere, {}), ComputeError);
}

}  // namespace
}  // namespace conformesh

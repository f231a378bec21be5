#include "maps/lattice/lattice_maps.hpp"

#include "conformesh/error.hpp"
#include "maps/lattice/shell.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"
#include "support/warnings.hpp"

namespace conformesh {
namespace {

using LatticeMapsTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(LatticeMapsTest);

constexpr int kSheetColumns = 36;
constexpr int kSheetRows = 24;
constexpr std::array<Index, 4> kSheetCorners{
    0, kSheetColumns, (kSheetColumns + 1) * (kSheetRows + 1) - 1, (kSheetColumns + 1) * kSheetRows};

/// The rectangle 1.5 x 1, rolled without stretching and held askew.
Surface rolled_sheet() {
  Mesh mesh = grid_mesh(kSheetColumns, kSheetRows, 1.5, 1);
  const Frame frame = frame_around(normalized({0.3, -0.5, 0.8}));
  for (Vec3& p : mesh.points) {
    p = 0.6 * std::sin(p.x / 0.6) * frame.u + p.y * frame.v +
        0.6 * std::cos(p.x / 0.6) * frame.normal;
  }
  return surface_of(mesh);
}

TEST_P(LatticeMapsTest, InterpolationReproducesLinearFunctions) {
  const Surface surface = surface_of(icosphere_mesh(2));
  const Shell shell(job(), surface, {.cell = 0.2});
  std::vector<Vec3> positions;
  for (const Site site : download(device(), shell.spans().lattice.sites)) {
    positions.push_back(shell.spans().lattice.grid.position(site));
  }
  const auto at_points =
      download(device(), shell.interpolate(device(), upload(device(), positions)));
  for (std::size_t v = 0; v < at_points.size(); ++v) {
    ASSERT_LT(norm(at_points[v] - surface.mesh.points[v]), 1e-12);
  }
}

TEST_P(LatticeMapsTest, HeatFlowUndoesATwistOfTheSphere) {
  const Surface surface = surface_of(icosphere_mesh(3));
  const std::vector<Vec3>& points = surface.mesh.points;
  std::vector<Vec3> start;
  for (const Vec3 p : points) {
    const Vec2 turned = complex_product({p.x, p.y}, {std::cos(p.z), std::sin(p.z)});
    start.push_back(normalized({turned.x, turned.y, 2 * p.z + 0.3}));
  }
  const std::vector<Vec3> image = lattice_sphere_map(job(), surface, start, {.cell = 0.16});
  // The only centred conformal maps are rotations.
  for (std::size_t v = 1; v < points.size(); ++v) {
    ASSERT_NEAR(dot(image[v], image[v / 2]), dot(points[v], points[v / 2]), 0.015);
  }
  EXPECT_EQ(job().warnings(), std::vector<std::string>());
}

TEST_P(LatticeMapsTest, RolledSheetUnrolls) {
  const LatticeRectangle map =
      lattice_rectangle_map(job(), rolled_sheet(), kSheetCorners, {}, {.cell = 0.03});
  EXPECT_NEAR(map.modulus * 1.5, 1, 0.015);
  const Mesh flat = grid_mesh(kSheetColumns, kSheetRows, 1, map.modulus);
  for (Index v = 0; v < flat.vertex_count(); ++v) {
    ASSERT_LT(norm(map.image[v] - Vec2{flat.points[v].x, flat.points[v].y}), 0.015);
  }
  EXPECT_EQ(map.image[kSheetCorners[0]], (Vec2{0, 0}));
  EXPECT_EQ(map.image[kSheetCorners[2]], (Vec2{1, map.modulus}));
}

TEST_P(LatticeMapsTest, GivenModulusStretchesTheSheetEvenly) {
  const LatticeRectangle map =
      lattice_rectangle_map(job(), rolled_sheet(), kSheetCorners, 2.0, {.cell = 0.05});
  EXPECT_EQ(map.modulus, 2);
  EXPECT_LT(norm(map.image[kSheetCorners[2] / 2] - Vec2{0.5, 1}), 0.02);
}

TEST_P(LatticeMapsTest, CornersOutOfOrderAreRefused) {
  const auto [a, b, c, d] = kSheetCorners;
  EXPECT_THROW(lattice_rectangle_map(job(), rolled_sheet(), {a, c, b, d}, {}, {}), InputError);
}

TEST_P(LatticeMapsTest, WarnsIfTheGivenCellFillsATube) {
  const Surface surface = surface_of(torus_mesh(24, 12));
  const Shell shell(job(), surface, {.cell = 0.7});
  EXPECT_TRUE(mentions(job().warnings(), "fuses parts"));
}

}  // namespace
}  // namespace conformesh

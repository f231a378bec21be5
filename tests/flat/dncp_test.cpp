#include "maps/flat/dncp.hpp"

#include "conformesh/error.hpp"
#include "flat/sheets.hpp"
#include "maps/flat/zipper.hpp"

namespace conformesh {
namespace {

using DncpTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(DncpTest);

Options welding_in(int parts) { return {.method = "welding", .flat = {.parts = parts}}; }

/// How far the image is from the similarity of the flat mesh that the pins fix.
double distance_from_pinned(const Mesh& flat, const std::vector<Vec2>& image) {
  const std::vector<Pin> pins = farthest_pins(flat.points);
  const auto offset = [&](Index v) {
    const Vec3 p = flat.points[v] - flat.points[pins[0].vertex];
    return Vec2{p.x, p.y};
  };
  double distance = 0;
  for (Index v = 0; v < flat.vertex_count(); ++v) {
    distance =
        greater(distance, norm(image[v] - complex_quotient(offset(v), offset(pins[1].vertex))));
  }
  return distance;
}

TEST_P(DncpTest, RingsAgreeOnAGridSoItMapsToItself) {
  const Mesh grid = grid_mesh(12, 7, 1.2, 0.7);
  Surface surface = surface_of(grid);
  EXPECT_EQ(accumulated_faces(job(), grid, find_rim(grid), {15, 120}).size(),
            3U * grid.face_count());
  EXPECT_LT(distance_from_pinned(
                grid, map_to_flat(job(), surface, Domain::plane, with_method("dncp")).image),
            1e-9);
}

TEST_P(DncpTest, TheAngleCriterionKeepsAConcaveBoundaryFromBeingBridged) {
  Mesh sector = grid_mesh(8, 30, 0.8, 3);
  for (Vec3& p : sector.points) p = std::exp(p.x) * Vec3{std::cos(p.y), std::sin(p.y), 0};
  const Rim rim = find_rim(sector);
  EXPECT_LT(distance_from_pinned(sector, dncp_map(job(), sector, rim, {})), 1e-8);
  EXPECT_GT(distance_from_pinned(sector, dncp_map(job(), sector, rim, {.angle_range = {0, 180}})),
            1e-2);
}

TEST_P(DncpTest, ThePinsAreTheFarthestPair) {
  const std::vector<Vec3> points = lifted_to_sphere(jittered_sheet(job(), 20, 20, 3, 3)).points;
  double farthest = 0;
  for (const Vec3 a : points) {
    for (const Vec3 b : points) farthest = greater(farthest, norm2(a - b));
  }
  const std::vector<Pin> pins = farthest_pins(points);
  EXPECT_EQ(norm2(points[pins[0].vertex] - points[pins[1].vertex]), farthest);
}

TEST_P(DncpTest, WeldedPartsAreNearlyAsConformalAsTheWhole) {
  Mesh cap = disk_sheet(job(), 16);
  for (Vec3& p : cap.points) p.z = 0.4 * std::sin(2 * p.x + 1) * std::cos(2 * p.y);
  Surface whole = surface_of(cap);
  const FlatMap undivided = map_to_flat(job(), whole, Domain::plane, with_method("dncp"));
  const double mu = distortion_of(whole.mesh, undivided.image).mean_mu;
  EXPECT_LT(mu, 0.02);
  for (const int parts : {1, 2, 3, 4}) {
    Surface surface = surface_of(cap);
    const FlatMap map = map_to_flat(job(), surface, Domain::plane, welding_in(parts));
    const FlatDistortion distortion = distortion_of(surface.mesh, map.image);
    EXPECT_LT(distortion.mean_mu, 1.5 * mu) << parts;
    EXPECT_EQ(distortion.folds, 0);
  }
}

TEST_P(DncpTest, WeldingRefusesHolesAndTooManyParts) {
  Surface holed =
      surface_of(faces_where(disk_sheet(job(), 6), [](Vec3 p) { return norm(p) > 0.3; }));
  EXPECT_THROW_SAYING(map_to_flat(job(), holed, Domain::plane, welding_in(2)), ComputeError,
                      "--fill-holes");
  Surface small = surface_of(grid_mesh(6, 6));
  EXPECT_THROW_SAYING(map_to_flat(job(), small, Domain::plane, welding_in(64)), ComputeError,
                      "fewer --parts");
}

TEST(Zipper, TwoHalvesOfADiskThatWereMovedApartWeldIntoADisk) {
  // Vertices 0 to 40 run up the vertical diameter, and the others around the circle from its top.
  WeldPoints halves[2];
  std::vector<Index> seam;
  for (Index v = 0; v <= 40; ++v) {
    seam.push_back(v);
    halves[0][v] = halves[1][v] = {0, v / 20.0 - 1};
  }
  Loop outline;
  for (Index k = 0; k < 60; ++k) {
    outline.push_back(k == 0 ? 40 : k == 30 ? 0 : 100 + k);
    if (k % 30 != 0) halves[k / 30][100 + k] = unit_vector_at(kPi / 2 + k * kPi / 30);
  }
  for (auto& [v, z] : halves[1]) z = complex_product({2, 1}, z) + Vec2{7, 3};
  const WeldPoints welded = weld(halves[0], halves[1], seam, outline);
  ASSERT_EQ(welded.size(), 41U + 58U);
  for (Index k = 0; k < 60; ++k) {
    EXPECT_LT(norm(welded.at(outline[k]) + unit_vector_at(k * kPi / 30)), 1e-9) << k;
  }
}

TEST(Zipper, TheLastStepTurnsAnUnboundedDomainOutsideIn) {
  WeldPoints points{{100, {5, 0}}};
  Loop outline;
  for (Index k = 0; k < 30; ++k) {
    outline.push_back(k);
    points[k] = unit_vector_at(-k * kPi / 15);
  }
  normalise_welded(points, outline);
  for (Index k = 0; k < 30; ++k) EXPECT_LT(norm(points[k] + unit_vector_at(k * kPi / 15)), 1e-12);
  EXPECT_NEAR(points[100].x, -0.2, 1e-12);
}

}  // namespace
}  // namespace conformesh

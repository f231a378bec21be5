#include "lattice/lattice.hpp"

#include <algorithm>
#include <random>

#include "cloud/point_tree.hpp"
#include "conformesh/error.hpp"
#include "conformesh/sample.hpp"
#include "device/algorithms.hpp"
#include "lattice/genus_check.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"
#include "support/warnings.hpp"

namespace conformesh {
namespace {

using LatticeTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(LatticeTest);

std::vector<Vec3> sorted_sample(Device& device, Shape shape, std::size_t count) {
  std::vector<Vec3> points;
  for (const Point& p : sample(shape, count)) points.push_back({p[0], p[1], p[2]});
  const Array<Vec3> unsorted = upload(device, points);
  return download(device, gather(device, unsorted.span(), spatial_order(device, unsorted)));
}

Betti betti_of(Device& device, const std::vector<Vec3>& points, LatticeSize size) {
  return betti_numbers(device, Lattice(device, upload(device, points), size));
}

TEST_P(LatticeTest, HoldsExactlyTheSitesWithinEpsilonAndTheirNeighbours) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit(0, 1);
  std::vector<Vec3> points(37);
  for (Vec3& p : points) p = {9 * unit(random), 0.5 * unit(random), 0.5 * unit(random)};
  const Lattice lattice(device(), upload(device(), points), {0.27, 0.1});
  const SiteGrid grid = lattice.spans().grid;

  std::vector<std::array<Index, 3>> expected;
  for (Index k = 0; k < 18 * 18 * 105; ++k) {
    const Site site{k % 105, k / 105 % 18, k / 105 / 18};
    const auto is_near = [&](Vec3 p) { return norm(p - grid.position(site)) < 0.27; };
    if (std::ranges::any_of(points, is_near)) expected.push_back({site.z, site.y, site.x});
  }
  std::vector<std::array<Index, 3>> sites;
  for (const Site s : download(device(), lattice.spans().sites)) sites.push_back({s.z, s.y, s.x});
  ASSERT_EQ(sites, expected);

  const std::vector<Index> neighbours = download(device(), lattice.spans().neighbours);
  for (std::size_t entry = 0; entry < neighbours.size(); ++entry) {
    const int direction = static_cast<int>(entry % kDirections);
    std::array<Index, 3> wanted = sites[entry / kDirections];
    wanted[direction < kPlusX ? direction : kPlusZ - direction] += direction < kPlusX ? -1 : 1;
    const auto found = std::ranges::lower_bound(sites, wanted);
    const bool exists = found != sites.end() && *found == wanted;
    ASSERT_EQ(neighbours[entry], exists ? found - sites.begin() : kNone);
  }
}

TEST_P(LatticeTest, BettiNumbersAreThoseOfTheThickenedSurface) {
  const LatticeSize size{0.3, 0.15};
  EXPECT_EQ(betti_of(device(), icosphere_mesh(3).points, size), (Betti{1, 0, 1}));
  EXPECT_EQ(betti_of(device(), torus_mesh(64, 24).points, size), (Betti{1, 2, 1}));
  EXPECT_EQ(betti_of(device(), grid_mesh(8, 8).points, size), (Betti{1, 0, 0}));
  const Mesh belt = faces_where(icosphere_mesh(3), [](Vec3 p) { return std::abs(p.z) < 0.5; });
  EXPECT_EQ(betti_of(device(), belt.points, size), (Betti{1, 1, 0}));

  std::vector<Vec3> nested = icosphere_mesh(3).points;
  for (const Vec3 p : icosphere_mesh(3).points) nested.push_back(1.9 * p);
  EXPECT_EQ(betti_of(device(), nested, size), (Betti{2, 0, 2}));
  // Thicker than the tube, the neighbourhood is a solid ring.
  EXPECT_EQ(betti_of(device(), torus_mesh(32, 12, 3, 1).points, {1.3, 0.3}), (Betti{1, 1, 0}));
}

TEST_P(LatticeTest, ConfirmsTheGenusOfAnEvenSampleAtOnce) {
  const GenusVerdict verdict =
      cross_check_genus(job(), sorted_sample(device(), Shape::torus, 1500), {}, {1, 0}, {});
  EXPECT_TRUE(verdict.confirmed);
  EXPECT_EQ(verdict.readings.size(), 1U);
  EXPECT_EQ(job().warnings(), std::vector<std::string>());
}

TEST_P(LatticeTest, RefinesWhereTheFirstLatticeFillsATube) {
  const GenusVerdict verdict =
      cross_check_genus(job(), sorted_sample(device(), Shape::genus2, 900), {}, {2, 0}, {});
  EXPECT_TRUE(verdict.confirmed);
  EXPECT_GT(verdict.readings.size(), 1U);
  EXPECT_EQ(job().warnings(), std::vector<std::string>());
}

TEST_P(LatticeTest, SlowWarnsOfAGenusThatNoLatticeShows) {
  EXPECT_FALSE(cross_check_genus(job(), sorted_sample(device(), Shape::torus, 500), {}, {2, 0}, {})
                   .confirmed);
  for (const char* phrase : {"stars give genus 2", "shows genus 1", "--genus"}) {
    EXPECT_TRUE(mentions(job().warnings(), phrase));
  }
}

TEST(RequestedSize, IsInWorkingUnitsAndKeepsEveryCellInside) {
  EXPECT_FALSE(requested_size({}, {}));
  const LatticeSize size = requested_size({.epsilon = 8}, {.unit = 4}).value_or(LatticeSize{});
  EXPECT_EQ(size.epsilon, 2);
  EXPECT_EQ(size.cell, 1);
  EXPECT_THROW(requested_size({.epsilon = 1, .cell = 1}, {}), InputError);
  EXPECT_THROW(requested_size({.epsilon = 100, .cell = 1}, {}), InputError);
  EXPECT_THROW(requested_size({.cell = NAN}, {}), InputError);
}

}  // namespace
}  // namespace conformesh

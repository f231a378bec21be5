#include "cloud/neighbours.hpp"

#include <algorithm>

#include "cloud/random_clouds.hpp"
#include "conformesh/error.hpp"
#include "support/devices.hpp"

namespace conformesh {
namespace {

using Neighbours = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(Neighbours);

std::vector<Index> brute_force(const std::vector<Vec3>& points, Vec3 query, Index skip, int k) {
  std::vector<std::pair<double, Index>> all;
  for (Index j = 0; j < std::ssize(points); ++j) {
    if (j != skip) all.emplace_back(norm2(points[j] - query), j);
  }
  all.resize(std::max<std::size_t>(all.size(), k), {HUGE_VAL, kNone});
  std::partial_sort(all.begin(), all.begin() + k, all.end());
  std::vector<Index> nearest(k);
  for (int j = 0; j < k; ++j) nearest[j] = all[j].second;
  return nearest;
}

void expect_exact(Device& device, const std::vector<Vec3>& unsorted, int k) {
  const Array<Vec3> sorted = upload_sorted(device, unsorted);
  const std::vector<Vec3> points = download(device, sorted);
  const std::vector<Index> table =
      download(device, nearest_neighbours(device, {device, sorted}, k));
  for (Index i = 0; i < std::ssize(points); i += 1 + std::ssize(points) / 150) {
    ASSERT_EQ(std::vector(table.begin() + i * k, table.begin() + (i + 1) * k),
              brute_force(points, points[i], i, k))
        << "point " << i << " of " << points.size() << ", k = " << k;
  }
}

TEST_P(Neighbours, AgreeWithBruteForceAtAwkwardSizes) {
  for (const int size : {1, 2, 16, 17, 65, 1025}) {
    for (const int k : {1, 24, 64}) expect_exact(device(), random_unit_vectors(size, size), k);
  }
}

TEST_P(Neighbours, AgreeWithBruteForceOnDensitiesTwelveOrdersApart) {
  std::vector<Vec3> points = random_unit_vectors(1500, 1);
  for (int i = 0; i < 1500; ++i) points[i] = std::pow(1e-3, i % 5) * points[i];
  expect_exact(device(), points, 24);
}

TEST_P(Neighbours, BreakTiesByNumberOnAGridWithDuplicates) {
  std::vector<Vec3> points = square_grid_points(30, 30);
  points.insert(points.end(), 200, Vec3{3, 4, 0});
  expect_exact(device(), points, 24);
}

TEST_P(Neighbours, OfOutsideQueriesAgreeWithBruteForce) {
  const Array<Vec3> sorted = upload_sorted(device(), random_unit_vectors(700, 2));
  std::vector<Vec3> queries = random_unit_vectors(40, 3);
  for (int i = 0; i < 40; ++i) queries[i] = 0.1 * i * queries[i];
  const std::vector<Index> table =
      download(device(), nearest_to(device(), {device(), sorted}, upload(device(), queries), 3));
  for (int i = 0; i < 40; ++i) {
    EXPECT_EQ(std::vector(table.begin() + 3 * i, table.begin() + 3 * i + 3),
              brute_force(download(device(), sorted), queries[i], kNone, 3));
  }
}

TEST_P(Neighbours, TooManyAreRefused) {
  const Array<Vec3> points = upload(device(), random_unit_vectors(10, 1));
  EXPECT_THROW(nearest_neighbours(device(), {device(), points}, 65), InputError);
}

TEST_P(Neighbours, SpatialOrderStepsThroughACubeOneCellAtATime) {
  std::vector<Vec3> cube;
  for (int z = 0; z < 8; ++z) {
    for (const Vec3 p : square_grid_points(8, 8)) cube.push_back({p.x, p.y, 1.0 * z});
  }
  const std::vector<Vec3> path = download(device(), upload_sorted(device(), cube));
  for (int i = 1; i < 512; ++i) ASSERT_EQ(norm2(path[i] - path[i - 1]), 1) << i;
}

}  // namespace
}  // namespace conformesh

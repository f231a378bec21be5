#include "device/algorithms.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "conformesh/error.hpp"
#include "kernels/core/vec.hpp"
#include "support/devices.hpp"

namespace conformesh {
namespace {

using Algorithms = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(Algorithms);

TEST_P(Algorithms, SortAgreesWithStableSort) {
  std::mt19937_64 random(1);
  for (const int size : {0, 1, 25, 1000, 20011}) {
    for (const int bits : {1, 13, 64}) {
      std::vector<std::uint64_t> keys(size);
      for (auto& key : keys) key = random() >> (64 - bits);
      std::vector<Index> expected(size);
      std::iota(expected.begin(), expected.end(), 0);
      std::stable_sort(expected.begin(), expected.end(),
                       [&](Index a, Index b) { return keys[a] < keys[b]; });
      Array<std::uint64_t> sorted = upload(device(), keys);
      Array<Index> order = iota(device(), size);
      device().sort_by_key(sorted, order);
      EXPECT_EQ(download(device(), order), expected);
      std::sort(keys.begin(), keys.end());
      EXPECT_EQ(download(device(), sorted), keys);
    }
  }
}

TEST_P(Algorithms, CountsBecomeOffsets) {
  Array<Index> counts = upload(device(), std::vector<Index>{3, 0, 2, 99});
  EXPECT_EQ(counts_to_offsets(device(), counts), 5);
  EXPECT_EQ(download(device(), counts), (std::vector<Index>{0, 3, 3, 5}));
}

TEST_P(Algorithms, CountsThatOverflowAreAnError) {
  Array<Index> counts = filled<Index>(device(), 6, 1 << 30);
  EXPECT_THROW(counts_to_offsets(device(), counts), ComputeError);
}

TEST_P(Algorithms, SelectListsTheFlaggedItems) {
  std::vector<std::uint8_t> flags(1001);
  const std::vector<Index> expected{0, 63, 64, 500, 1000};
  for (const Index i : expected) flags[i] = 7;
  EXPECT_EQ(download(device(), select_flagged(device(), upload(device(), flags))), expected);
}

TEST_P(Algorithms, ScatterUndoesGather) {
  const std::vector<Vec3> points{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}};
  const Array<Index> order = upload(device(), std::vector<Index>{2, 0, 1});
  const Array<Vec3> gathered = gather(device(), upload(device(), points).span(), order);
  EXPECT_EQ(download_one(device(), gathered.span(), 0), points[2]);
  Array<Vec3> restored(device(), 3);
  scatter(device(), gathered, order, restored.span());
  EXPECT_EQ(download(device(), restored), points);
}

TEST_P(Algorithms, GatherPicksValuesOfAnyWidth) {
  std::vector<Index> order(1003);
  std::vector<Vec3> points(order.size());
  std::vector<double> numbers(order.size());
  for (Index i = 0; i < std::ssize(order); ++i) {
    order[i] = 37 * i % 1003;
    points[i] = {1.0 * i, -1.0 * i, 0.5};
    numbers[i] = 0.25 * i;
  }
  const Array<Index> at = upload(device(), order);
  const auto expect_gathers = [&](const auto& values) {
    const auto found = download(device(), gather(device(), upload(device(), values).span(), at));
    for (std::size_t i = 0; i < order.size(); ++i) ASSERT_EQ(found[i], values[order[i]]) << i;
  };
  expect_gathers(order);
  expect_gathers(points);
  expect_gathers(numbers);
}

TEST_P(Algorithms, QuantilesCountNegativeValuesFirst) {
  const Array<double> values = upload(device(), std::vector{3.0, -0.5, 0.0, -7.0, 1e-300});
  EXPECT_EQ(quantile(device(), values, 0), -7);
  EXPECT_EQ(quantile(device(), values, 0.25), -0.5);
  EXPECT_EQ(quantile(device(), values, 0.5), 0);
  EXPECT_EQ(quantile(device(), values, 1), 3);
}

TEST(PageCache, BlocksInUseNeverOverlap) {
  PageCache cache;
  std::mt19937 random(3);
  std::vector<std::span<char>> held(6);
  for (int step = 0; step < 120; ++step) {
    const std::size_t slot = random() % held.size();
    const auto mark = static_cast<char>(slot + 1);
    if (!held[slot].empty()) {
      for (std::size_t i = 0; i < held[slot].size(); i += 65536) ASSERT_EQ(held[slot][i], mark);
      ASSERT_EQ(held[slot].back(), mark);
      cache.give_back(held[slot].data(), held[slot].size());
    }
    const std::size_t bytes = kHugePage + random() % (3 * kHugePage);
    held[slot] = {static_cast<char*>(cache.take(bytes)), bytes};
    for (std::size_t i = 0; i < bytes; i += 65536) held[slot][i] = mark;
    held[slot].back() = mark;
  }
  for (const std::span<char> block : held) cache.give_back(block.data(), block.size());
}

TEST_P(Algorithms, InverseTimesMatrixIsTheIdentity) {
  std::mt19937 random(2);
  for (const Index n : {1, 2, 37}) {
    std::vector<double> matrix(n * n);
    for (double& entry : matrix) entry = std::uniform_real_distribution<>(-1, 1)(random);
    if (n > 1) matrix[0] = 0;  // Needs a pivot.
    Array<double> on_device = upload(device(), matrix);
    device().invert(on_device, n);
    const std::vector<double> inverse = download(device(), on_device);
    for (Index entry = 0; entry < n * n; ++entry) {
      const Index i = entry / n, j = entry % n;
      double sum = 0;
      for (Index k = 0; k < n; ++k) sum += inverse[i * n + k] * matrix[k * n + j];
      ASSERT_NEAR(sum, i == j, 1e-11);
    }
  }
}

}  // namespace
}  // namespace conformesh

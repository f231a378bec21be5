#include <algorithm>
#include <numeric>

#include "cloud/cloud.hpp"
#include "cloud/random_clouds.hpp"
#include "conformesh/error.hpp"
#include "support/devices.hpp"

namespace conformesh {
namespace {

using Cleaning = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(Cleaning);

std::string refusal(Job& job, const std::vector<Vec3>& points) {
  try {
    clean_cloud(job, upload(job.device(), points), false);
  } catch (const ComputeError& error) {
    return error.what();
  }
  return "no error";
}

TEST_P(Cleaning, CountsEachKindAndKeepsTheFirstCopy) {
  std::vector<Vec3> points = random_unit_vectors(2000, 6);
  for (int i = 0; i < 200; ++i) points.push_back(points[3 * i]);
  points.insert(points.end(), 300, points[7]);
  for (int i = 0; i < 50; ++i) points.push_back(points[1000 + i] + Vec3{1e-9, 0, 0});
  points.insert(points.end(), {{NAN, 0, 0}, {0, HUGE_VAL, 0}, {3e38, 0, 0}});

  const Cloud cloud = clean_cloud(job(), upload(device(), points), false);
  EXPECT_EQ(cloud.set_aside.duplicates, 500);
  EXPECT_EQ(cloud.set_aside.near_duplicates, 50);
  EXPECT_EQ(cloud.set_aside.non_finite, 2);
  EXPECT_EQ(cloud.set_aside.outliers, 1);
  std::vector<Index> rows = download(device(), cloud.rows);
  EXPECT_EQ(cloud.placement.to_input(download_one(device(), cloud.points.span(), 9)),
            points[rows[9]]);
  std::sort(rows.begin(), rows.end());
  std::vector<Index> first(2000);
  std::iota(first.begin(), first.end(), 0);
  EXPECT_EQ(rows, first);
}

TEST_P(Cleaning, NamesWhyThereIsNoSurface) {
  using testing::IsSubstring;
  EXPECT_PRED_FORMAT2(IsSubstring, "too few points", refusal(job(), {}));
  EXPECT_PRED_FORMAT2(IsSubstring, "1 distinct", refusal(job(), std::vector(50, Vec3{1, 2, 3})));
  std::vector<Vec3> line(500);
  for (int i = 0; i < 500; ++i) line[i] = 0.1 * i * Vec3{1, 2, 3};
  EXPECT_PRED_FORMAT2(IsSubstring, "on a line", refusal(job(), line));
}

TEST_P(Cleaning, ImportReadsFloatsWithAStride) {
  const std::vector<float> rows{1, 2, 3, 99, 4, 5, 6};
  EXPECT_EQ(download(device(), import_points(device(), {rows.data(), 2, 4 * sizeof(float)})),
            (std::vector<Vec3>{{1, 2, 3}, {4, 5, 6}}));
  EXPECT_THROW(import_points(device(), {rows.data(), 2, 8}), InputError);
  EXPECT_THROW(import_points(device(), {rows.data(), kMaxPoints + 1}), InputError);
}

}  // namespace
}  // namespace conformesh

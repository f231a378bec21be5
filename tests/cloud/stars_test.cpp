#include "cloud/stars.hpp"

#include "cloud/random_clouds.hpp"
#include "device/cpu_device.hpp"
#include "kernels/cloud/stars.hpp"
#include "support/devices.hpp"

namespace conformesh {
namespace {

using StarsOf = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(StarsOf);

/// Ring triangles that the next corner's ring does not name, among those passing the filter.
template <class Filter>
int count_disputed(const std::vector<Ring>& rings, const Filter& wanted) {
  int disputed = 0;
  for (Index i = 0; i < std::ssize(rings); ++i) {
    for (int s = 0; s < rings[i].size && wanted(i); ++s) {
      const Index j = rings[i].neighbour[s];
      const int back = j == kNone ? -1 : rings[j].find(i);
      disputed += back < 0 || (rings[j].before(back) != rings[i].after(s) &&
                               rings[j].after(back) != rings[i].after(s));
    }
  }
  return disputed;
}

TEST_P(StarsOf, ASphereAreItsDelaunayRings) {
  constexpr int kCount = 2000;
  const Array<Vec3> sorted = upload_sorted(device(), random_unit_vectors(kCount, 4));
  const Stars stars = compute_stars(device(), {device(), sorted});
  const std::vector<Ring> rings = download(device(), stars.rings);
  const std::vector<Vec3> normals = download(device(), stars.normals);
  const std::vector<Vec3> points = download(device(), sorted);
  int half_edges = 0;
  for (int i = 0; i < kCount; ++i) {
    half_edges += rings[i].size;
    EXPECT_GT(std::abs(dot(normals[i], points[i])), 0.99);
  }
  EXPECT_EQ(half_edges, 6 * kCount - 12);
  EXPECT_EQ(count_disputed(rings, [](Index) { return true; }), 0);
}

TEST_P(StarsOf, AGridAgreeOnEveryDiagonalEvenAlongScanLines) {
  for (const double row_spacing : {1.0, 15.0, 40.0}) {
    const Array<Vec3> sorted = upload_sorted(device(), square_grid_points(60, 8, row_spacing));
    const std::vector<Vec3> points = download(device(), sorted);
    const Stars stars = compute_stars(device(), {device(), sorted});
    const auto inner = [&](Index i) {
      return points[i].x > 0 && points[i].x < 59 && points[i].y > 0 &&
             points[i].y < 7 * row_spacing;
    };
    EXPECT_EQ(count_disputed(download(device(), stars.rings), inner), 0) << row_spacing;
  }
}

TEST(StarsTwin, GivesThePortableBodysBytes) {
  CpuDevice device(1);
  const Array<Vec3> sorted = upload_sorted(device, random_unit_vectors(1500, 5));
  const PointTree tree(device, sorted);
  const Stars tuned = compute_stars(device, tree);
  Stars plain{{device, 1500}, {device, 1500}, {device, 1500}, {device, 1500}};
  const kernels::BuildStars body{tree.spans(), plain.rings, plain.normals, plain.radii,
                                 plain.reaches};
  for (Index i = 0; i < 1500; ++i) body(i);
  EXPECT_EQ(std::memcmp(tuned.rings.span().data, plain.rings.span().data, 1500 * sizeof(Ring)), 0);
  EXPECT_EQ(download(device, tuned.normals), download(device, plain.normals));
  EXPECT_EQ(download(device, tuned.radii), download(device, plain.radii));
}

}  // namespace
}  // namespace conformesh

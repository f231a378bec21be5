#include "meshing/locate.hpp"

#include "conformesh/sample.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"

namespace conformesh {
namespace {

using LocateTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(LocateTest);

struct Located {
  std::vector<Location> locations;
  std::vector<Vec3> points;  ///< The mesh's own, interpolated.
};

Located locate_in(Device& device, const Mesh& mesh, Ambient ambient,
                  const std::vector<Vec3>& queries) {
  const DeviceMesh spans(device, mesh);
  const Locator locator(device, spans, ambient);
  const Array<Location> locations = locator.locate(upload(device, queries));
  return {download(device, locations),
          download(device, locator.interpolate(locations, spans.spans().points))};
}

TEST_P(LocateTest, PointsOnVerticesEdgesAndBesideASlitAreFound) {
  const auto in_slit = [](Vec3 p) { return p.x > 0.5 && p.x < 0.525 && p.y > 0.25; };
  const Mesh mesh = faces_where(grid_mesh(40, 4), [&](Vec3 p) { return !in_slit(p); });
  std::vector<Vec3> queries;
  for (int i = 0; i <= 120; ++i) {
    for (int j = 0; j <= 12; ++j) queries.push_back({i / 120.0, j / 12.0, 0});
  }
  std::erase_if(queries, in_slit);
  const Located found = locate_in(device(), mesh, Ambient::plane, queries);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    ASSERT_EQ(found.locations[i].inside, 1) << queries[i].x << " " << queries[i].y;
    ASSERT_LT(norm(found.points[i] - queries[i]), 1e-12);
  }
}

TEST_P(LocateTest, APointOutsideGoesToTheNearestPlaceOfTheBoundary) {
  const Located found =
      locate_in(device(), grid_mesh(7, 5), Ambient::plane, {{0.4, -0.1, 0}, {1.2, 1.5, 0}});
  EXPECT_EQ(found.locations[0].inside, 0);
  EXPECT_LT(norm(found.points[0] - Vec3{0.4, 0, 0}), 1e-12);
  EXPECT_LT(norm(found.points[1] - Vec3{1, 1, 0}), 1e-12);
}

TEST_P(LocateTest, OnTheSphereTheInterpolatedPointIsOnTheQuerysRay) {
  std::vector<Vec3> queries;
  for (const Point& p : sample(Shape::sphere, 500)) queries.push_back({p[0], p[1], p[2]});
  const Located found = locate_in(device(), icosphere_mesh(2), Ambient::sphere, queries);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    ASSERT_EQ(found.locations[i].inside, 1);
    ASSERT_LT(norm(normalized(found.points[i]) - queries[i]), 1e-12);
  }
}

}  // namespace
}  // namespace conformesh

#include <gtest/gtest.h>

#include "conformesh/io.hpp"
#include "device/cpu_device.hpp"
#include "maps/sphere/sphere_map.hpp"
#include "sphere/checks.hpp"
#include "support/shared_data.hpp"

namespace conformesh {
namespace {

void expect_scan_maps_well(const std::string& name, double angle_error, double least_ratio) {
  const std::string path = shared_file("data/scans/" + name + ".ply");
  if (path.empty()) GTEST_SKIP() << "the real scans are not here";
  CpuDevice device;
  Job job(device);
  Surface surface = closed_surface_of(job, read_cloud(path).view());
  const SphereMap map = map_to_sphere(job, surface, {});
  EXPECT_EQ(map.figures.crowded_points, 0);
  EXPECT_EQ(count_folds(surface.mesh, map.image), 0);
  EXPECT_LE(mean_angle_error(surface.mesh, map.image), angle_error);
  EXPECT_GE(delaunay_ratio(surface.mesh), least_ratio);
}

TEST(SphereScansTest, IgeaKeepsItsAngles) { expect_scan_maps_well("igea", 0.22, 0.995); }
TEST(SphereScansTest, BrainKeepsItsAngles) { expect_scan_maps_well("brain", 1.41, 0.995); }
TEST(SphereScansTest, BulldogKeepsItsAngles) { expect_scan_maps_well("bulldog", 1.08, 0.995); }
TEST(SphereScansTest, LionKeepsItsAngles) { expect_scan_maps_well("chinese-lion", 1.32, 0.995); }
TEST(SphereScansTest, HorseKeepsItsLegsUnfolded) { expect_scan_maps_well("horse", 1.6, 0.985); }

}  // namespace
}  // namespace conformesh

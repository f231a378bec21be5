// Real open scans. Areas and loops are those of the meshes that the points were taken from.
#include "conformesh/io.hpp"
#include "flat/sheets.hpp"
#include "support/shared_data.hpp"

namespace conformesh {
namespace {

class OpenScansTest : public testing::Test {
 protected:
  static std::string path_of(const std::string& file) { return shared_file("data/scans/" + file); }

  void SetUp() override {
    if (path_of("face-girl.ply").empty()) GTEST_SKIP() << "the real scans are not here";
  }

  static Result mesh_scan(const std::string& name, Options options = {}) {
    options.execution.backend = Backend::cpu;
    return mesh(read_cloud(path_of(name + ".ply")).view(), options);
  }

  static void expect_flattens(const std::string& name, int loops, double area, double mean_mu) {
    const Result result = mesh_scan(name);
    const FlatDistortion distortion = distortion_of(result);
    EXPECT_EQ(result.report.components, 1);
    EXPECT_EQ(result.report.boundary_loops, loops);
    EXPECT_GE(1000 * result.report.points, 995 * result.report.input_points);
    EXPECT_EQ(distortion.folds, 0);
    EXPECT_NEAR(distortion.area / area, 1, 0.015);
    EXPECT_LE(distortion.mean_mu, mean_mu);
  }

  static void expect_raw_scan_meshes(const std::string& name) {
    const Report report = mesh_scan(name).report;
    EXPECT_GE(100 * report.points, 95 * report.input_points);
    EXPECT_LT(report.quality.long_edges, 0.005);
    EXPECT_EQ(report.quality.folds, 0);
  }
};

TEST_F(OpenScansTest, TheLionFlattens) { expect_flattens("chinese-lion-open", 1, 8315.84, 0.023); }
TEST_F(OpenScansTest, TheGirlFlattens) { expect_flattens("face-girl", 1, 21959.6, 0.007); }
TEST_F(OpenScansTest, MaxPlanckFlattens) { expect_flattens("max-planck-open", 1, 180191, 0.013); }
TEST_F(OpenScansTest, TheHandFlattens) { expect_flattens("hand-open", 1, 1.29282, 0.020); }
TEST_F(OpenScansTest, TheFaceTemplateFlattens) {
  expect_flattens("face-monk-template", 1, 27440.1, 0.007);
}
TEST_F(OpenScansTest, AnUnevenFaceFlattens) { expect_flattens("face-bff", 1, 0.0279283, 0.025); }
TEST_F(OpenScansTest, TheUnevenCamelFlattens) { expect_flattens("camel-head", 1, 1.30324, 0.040); }
TEST_F(OpenScansTest, SophieKeepsHerHole) { expect_flattens("sophie-hole", 2, 20708.2, 0.007); }
TEST_F(OpenScansTest, AlexKeepsThreeHoles) { expect_flattens("alex-holes", 4, 27300.1, 0.007); }

TEST_F(OpenScansTest, ARangeScanMeshes) { expect_raw_scan_meshes("raw-bun000"); }
TEST_F(OpenScansTest, ADepthCameraScanMeshes) { expect_raw_scan_meshes("raw-milk"); }
TEST_F(OpenScansTest, AClutteredSceneMeshes) { expect_raw_scan_meshes("raw-chef-scene"); }

TEST_F(OpenScansTest, ThePublishedMethodsReachThePapersFigureOnTheLion) {
  const PointCloud lion = read_cloud(path_of("chinese-lion-open.ply"));
  const std::vector<Index> boundary =
      read_rows(path_of("chinese-lion-open.boundary.txt"), lion.view());
  const auto point_mu = [&](const char* method, FlatOptions flat) {
    flat.boundary = boundary;
    const Report report = mesh_scan("chinese-lion-open", {.method = method, .flat = flat}).report;
    EXPECT_EQ(report.quality.folds, 0) << method;
    return report.flat.mean_point_mu.value_or(1);
  };
  const double undivided = point_mu("dncp", {});
  EXPECT_LE(undivided, 0.03);
  EXPECT_GT(point_mu("dncp", {.angle_range = {0, 180}}), 1.2 * undivided);
  EXPECT_LE(point_mu("welding", {.parts = 2}), 1.5 * undivided);
  EXPECT_LE(point_mu("welding", {.parts = 4}), 1.5 * undivided);
}

}  // namespace
}  // namespace conformesh

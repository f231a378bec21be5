#include <algorithm>
#include <fstream>
#include <random>
#include <sstream>

#include "conformesh/io.hpp"
#include "pipeline/judge.hpp"
#include "support/shared_data.hpp"

namespace conformesh {
namespace {

struct KnownScan {
  std::string name, genus, loops, area;
};

class PipelineScans : public testing::Test {
 protected:
  void SetUp() override {
    std::ifstream table(shared_file("data/scans/EXPECTED.tsv"));
    if (!table) GTEST_SKIP() << "no folder of real scans";
    std::string line, points;
    std::getline(table, line);
    for (KnownScan scan; std::getline(table, line); known.push_back(scan)) {
      std::istringstream(line) >> scan.name >> points >> scan.genus >> scan.loops >> scan.area;
    }
  }

  static std::vector<Point> read(const std::string& name) {
    const PointCloud cloud = read_cloud(shared_file("data/scans/" + name + ".ply"));
    std::vector<Point> points(cloud.size());
    for (std::size_t i = 0; i < points.size(); ++i) points[i] = cloud.point(i);
    return points;
  }

  double area_of(const std::string& name) const {
    return std::stod(std::find_if(known.begin(), known.end(), [&](const auto& scan) {
                       return scan.name == name;
                     })->area);
  }

  std::vector<KnownScan> known;
};

TEST_F(PipelineScans, EveryClosedGenusZeroScanMeshesWithoutFlags) {
  for (const KnownScan& scan : known) {
    if ((scan.genus != "0" || scan.loops != "0") && scan.name != "bimba-nonuniform") continue;
    const std::vector<Point> points = read(scan.name);
    const Result result = mesh(points);
    const double area = scan.area == "NA" ? judge(result).area : std::stod(scan.area);
    EXPECT_TRUE(is_sphere_mesh(result, points.size(), area, 0.005)) << scan.name;
    EXPECT_EQ(result.report.quality.folds, 0) << scan.name;
    // The uneven bust has a real gap where its dense and sparse parts meet, and is told so.
    EXPECT_EQ(result.report.warnings.size(), scan.area == "NA" ? 1U : 0U) << scan.name;
  }
}

TEST_F(PipelineScans, ThinnedAnimalsKeepTheirLimbs) {
  for (const char* name : {"horse", "armadillo"}) {
    for (const unsigned seed : {1, 2, 3}) {
      std::vector<Point> points = read(name);
      std::shuffle(points.begin(), points.end(), std::mt19937(seed));
      points.resize(8000);
      const Result result = mesh(points, on_sphere());
      EXPECT_TRUE(is_sphere_mesh(result, 8000, area_of(name), 0.04)) << name << seed;
      EXPECT_LT(result.report.quality.long_edges, 0.01) << name << seed;
    }
  }
}

TEST_F(PipelineScans, NoisyIgeaHasFewLongEdges) {
  for (const auto& [spacings, most_long] : {std::pair{0.5, 0.005}, {1.0, 0.02}}) {
    std::vector<Point> points = read("igea");
    const double deviation =
        spacings * std::sqrt(area_of("igea") / static_cast<double>(points.size()));
    std::mt19937 random(1);
    std::normal_distribution<double> noise(0, deviation);
    for (Point& p : points) p = {p[0] + noise(random), p[1] + noise(random), p[2] + noise(random)};
    const Result result = mesh(points, on_sphere());
    EXPECT_TRUE(is_sphere_mesh(result, points.size(), area_of("igea"), HUGE_VAL));
    EXPECT_LT(result.report.quality.long_edges, most_long);
    EXPECT_NEAR(result.report.noise / deviation, 1, 0.15);
  }
}

TEST_F(PipelineScans, HolesCloseOnTheSphere) {
  const std::vector<Point> bunny = read("bunny-holes");
  EXPECT_TRUE(is_sphere_mesh(mesh(bunny, on_sphere()), bunny.size(), area_of("bunny-holes"), 0.04));

  std::vector<Point> igea = read("igea");
  std::vector<Point> centres;
  std::sample(igea.begin(), igea.end(), std::back_inserter(centres), 1000, std::mt19937(1));
  std::sort(centres.begin(), centres.end());
  const double radius = 3 * std::sqrt(area_of("igea") / static_cast<double>(igea.size()));
  std::erase_if(igea, [&](const Point& p) {
    const auto first = std::lower_bound(centres.begin(), centres.end(), Point{p[0] - radius});
    const auto last = std::lower_bound(first, centres.end(), Point{p[0] + radius});
    return std::any_of(first, last,
                       [&](const Point& c) { return norm(as_vec(c) - as_vec(p)) < radius; });
  });
  EXPECT_TRUE(is_sphere_mesh(mesh(igea, on_sphere()), igea.size(), area_of("igea"), 0.01));
}

}  // namespace
}  // namespace conformesh

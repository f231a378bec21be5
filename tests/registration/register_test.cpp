// Registration of clouds in space.
#include <algorithm>

#include "conformesh/error.hpp"
#include "conformesh/io.hpp"
#include "conformesh/sample.hpp"
#include "registration/fixtures.hpp"
#include "support/devices.hpp"
#include "support/shared_data.hpp"

namespace conformesh {
namespace {

using RegisterTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(RegisterTest);

double distance_between(const Point& a, const Point& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/// The mean distance of the registered points from where `move` takes them.
double mean_miss(const Scan& source, const Registration& result,
                 const std::function<Point(Point)>& move) {
  double sum = 0;
  for (std::size_t i = 0; i < result.mesh.points.size(); ++i) {
    sum +=
        distance_between(result.mesh.points[i], move(source.points[result.mesh.source_index[i]]));
  }
  return sum / static_cast<double>(result.mesh.points.size());
}

void record(const std::string& name, const Registration& result) {
  testing::Test::RecordProperty(
      name, testing::PrintToString(
                std::tuple{result.distance, result.variance_mu, result.folds, result.iterations}));
}

TEST_P(RegisterTest, SlowAStretchOfBentSheetsHasItsDistance) {
  const Scan source = bent_sheet({1, 1, {{0.3, 0.3}, {0.7, 0.4}, {0.5, 0.8}}}, 900, 1, 0.8, 0.4);
  const Scan target = bent_sheet({1.5, 1, {{0.45, 0.3}, {1.05, 0.4}, {0.75, 0.8}}}, 1100, 2, -1, 2);
  const Registration result = register_clouds(job(), source, target, {});
  record("stretch", result);
  EXPECT_NEAR(result.distance, kStretchDistance, 0.005 * kStretchDistance);
  EXPECT_NEAR(result.mesh.report.flat.modulus.value_or(0), 1 / 1.5, 0.002);
  EXPECT_LT(result.landmark_error, 1e-12);
  EXPECT_EQ(result.folds, 0);
  ASSERT_EQ(result.mesh.points.size(), source.points.size());
  EXPECT_TRUE(std::is_sorted(result.mesh.source_index.begin(), result.mesh.source_index.end()));
  EXPECT_EQ(result.mesh.report.warnings, std::vector<std::string>());
}

TEST(Register, SlowTheNonAffineCaseSurvivesBendingAndResampling) {
  const FlattenedCloud source = flatten(bent_sheet(kSlitSource, 10000, 1, 0.6, 0.3));
  const FlattenedCloud target = flatten(bent_sheet(kSlitTarget, 9000, 2, -0.5, 1.9));
  for (const auto& [method, tolerance] : {std::pair{"auto", 0.01}, {"tempo", 0.05}}) {
    const Registration result = register_flattened(source, target, {.method = method});
    record(method, result);
    EXPECT_NEAR(result.distance, kSlitDistance, tolerance * kSlitDistance) << method;
    EXPECT_EQ(result.folds, 0) << method;
  }
}

TEST(Register, SlowAResampledTurnedAndScaledCopyIsAtNoDistance) {
  const Scan source = sample_face(10000, 1);
  const Registration result = register_clouds(source, sample_face(9000, 2).moved(turn_and_scale));
  record("copy", result);
  EXPECT_LT(result.distance, 0.01);
  EXPECT_LT(mean_miss(source, result, turn_and_scale), 37 * 0.005);
}

TEST(Register, FourLandmarksOnTheBoundaryBecomeTheCorners) {
  Scan source = bent_sheet({1, 1, {}}, 1600, 1, 2, 0);
  Scan target = bent_sheet({1.5, 1, {}}, 1600, 2, 2, 0);
  for (Scan* scan : {&source, &target}) std::swap(scan->landmarks, scan->corners);
  const Registration result = register_clouds(source, target);
  record("corners", result);
  EXPECT_NEAR(result.distance, kStretchDistance, 0.02 * kStretchDistance);
  EXPECT_LT(result.landmark_error, 1e-12);
}

TEST(Register, ASmallHoleIsFilledForTheMap) {
  const Scan source = bent_sheet({1, 1, {{0.3, 0.3}}}, 1600, 1, 2, 0);
  Scan target = source;
  std::erase_if(target.points, [](Point p) { return std::hypot(p[0] - 0.6, p[1] - 0.6) < 0.12; });
  const Registration result = register_clouds(source, target);
  EXPECT_LT(result.distance, 0.002);
  EXPECT_LT(mean_miss(source, result, [](Point p) { return p; }), 0.001);
}

TEST(Register, TheReportHasTheFiguresOfTheRegistration) {
  const Registration result =
      register_flattened(flat_sheet({1, 1, {}}, 50, 1), flat_sheet({1.5, 1, {}}, 50, 1), {});
  const std::string json = to_json(result);
  for (const char* text : {"\"format_version\": 1", "\"distance\": 0.2027", "\"variance_mu\"",
                           "\"mean_mu\"", "\"landmark_error\"", "\"folds\": 0"}) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, text, json);
  }
}

TEST(Register, SlowFaultyLandmarksAreNamed) {
  const Scan face = sample_face(800, 1);
  const auto with = [&](FunctionRef<void(std::vector<Point>&)> change) {
    Scan faulty = face;
    change(faulty.landmarks);
    return message_of<InputError>([&] { register_clouds(face, faulty); });
  };
  using testing::IsSubstring;
  EXPECT_PRED_FORMAT2(IsSubstring, "different lengths: 6 for the source and 5 for the target",
                      with([](auto& marks) { marks.pop_back(); }));
  EXPECT_PRED_FORMAT2(IsSubstring, "the target: landmark 4 is repeated",
                      with([](auto& marks) { marks[3] = marks[1]; }));
  EXPECT_PRED_FORMAT2(IsSubstring, "landmark 3 is far from the cloud",
                      with([](auto& marks) { marks[2][2] += 1; }));
  EXPECT_PRED_FORMAT2(IsSubstring, "not a finite point",
                      with([](auto& marks) { marks[0][0] = NAN; }));
  EXPECT_PRED_FORMAT2(IsSubstring, "mirror image", with([](auto& marks) {
                        for (Point& p : marks) p[0] = -p[0];
                      }));
  Scan one = face;
  one.landmarks.resize(1);
  EXPECT_REFUSED(InputError, register_clouds(one, one), "give --corners");
}

TEST(Register, MirroredLandmarksOnAFlatSheetAreNamed) {
  Scan sheet = bent_sheet({1, 1, {{0.3, 0.3}, {0.7, 0.3}, {0.5, 0.8}}}, 400, 1, 1e4, 0);
  sheet.corners.clear();
  Scan mirrored = sheet;
  std::swap(mirrored.landmarks[0], mirrored.landmarks[1]);
  EXPECT_REFUSED(InputError, register_clouds(sheet, mirrored), "mirror image");
  EXPECT_LT(register_clouds(sheet, sheet.moved(turn_and_scale)).distance, 1e-3);
}

TEST(Register, FaultyCornersAndClosedSurfacesAreNamed) {
  Scan sheet = bent_sheet({1, 1, {}}, 400, 1, 2, 0);
  std::swap(sheet.corners[0], sheet.corners[1]);
  EXPECT_REFUSED(InputError, flatten(sheet), "not in order");
  sheet.corners[0] = {0.5, 0.5, 0};
  EXPECT_REFUSED(InputError, flatten(sheet), "corner 1 is far from the boundary");
  sheet.corners.pop_back();
  EXPECT_REFUSED(InputError, flatten(sheet), "give four");
  EXPECT_REFUSED(ComputeError, flatten(Scan{sample(Shape::sphere, 500)}), "is closed");
}

/// A scan of the shared folder with its landmarks; without points if it is not there.
Scan shared_face(const std::string& name) {
  const std::string path = shared_file("data/scans/" + name + ".ply");
  if (path.empty()) return {};
  const PointCloud cloud = read_cloud(path);
  Scan scan;
  for (std::size_t row = 0; row < cloud.size(); ++row) scan.points.push_back(cloud.point(row));
  scan.landmarks =
      read_positions(shared_file("data/scans/" + name + ".landmarks.txt"), cloud.view());
  return scan;
}

TEST(RegisterScans, TheTemplateMeetsSmoothWarpsOfItself) {
  Scan face = shared_face("face-monk-template");
  if (face.points.empty()) GTEST_SKIP() << "the shared scans are absent";
  const std::vector<Vec2> places{{-16, 37}, {20, 37}, {2, 18}, {-21, -22}, {21, -22}, {0, -55},
                                 {-45, 38}, {47, 38}, {0, 65}, {-42, 0},   {44, 0},   {0, -8}};
  for (const int count : {8, 10, 12}) {
    face.landmarks.clear();
    for (int j = 0; j < count; ++j) {
      const auto offset = [&](const Point& p) { return norm(Vec2{p[0], p[1]} - places[j]); };
      face.landmarks.push_back(
          *std::min_element(face.points.begin(), face.points.end(),
                            [&](const Point& a, const Point& b) { return offset(a) < offset(b); }));
    }
    const auto warp = [&](Point p) {
      return Point{1.1 * p[0] + 5 * std::sin(p[1] / 30 + count),
                   p[1] + 5 * std::sin(p[0] / 35 - count),
                   p[2] + 4 * std::cos((p[0] + p[1]) / 40 + count)};
    };
    const FlattenedCloud a = flatten(face), b = flatten(face.moved(warp));
    const Registration there = register_flattened(a, b, {}), back = register_flattened(b, a, {});
    record("there" + std::to_string(count), there);
    record("back" + std::to_string(count), back);
    for (const Registration* result : {&there, &back}) {
      EXPECT_LT(result->landmark_error, 1e-9);
      EXPECT_EQ(result->folds, 0);
      EXPECT_LT(result->variance_mu, 6e-4);
    }
    EXPECT_GT(there.distance, 0.03);
    EXPECT_NEAR(there.distance, back.distance, 0.02 * back.distance);
  }
}

TEST(RegisterScans, TheTemplateMeetsTheFaceCroppedFromAScan) {
  const Scan face = shared_face("face-monk-template");
  Scan scan = shared_face("face-monk-scan");
  if (face.points.empty() || scan.points.empty()) GTEST_SKIP() << "the shared scans are absent";
  std::erase_if(scan.points, [&](Point p) { return distance_between(p, scan.landmarks[2]) > 100; });
  const Registration result = register_clouds(face, scan);
  record("cropped", result);
  EXPECT_LT(result.landmark_error, 1e-9);
  EXPECT_EQ(result.folds, 0);
  EXPECT_LT(result.distance, 0.4);
}

}  // namespace
}  // namespace conformesh

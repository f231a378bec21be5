#include <fmt/core.h>

#include <gtest/gtest.h>
#include <algorithm>
#include <filesystem>
#include <fstream>

#include "conformesh/error.hpp"
#include "conformesh/io.hpp"
#include "io/cloud_list.hpp"
#include "io/input_file.hpp"
#include "registration/fixtures.hpp"

namespace conformesh {
namespace {

class Distances : public testing::Test {
 protected:
  void SetUp() override {
    folder_ = testing::TempDir() + "conformesh-XXXXXX";
    ASSERT_NE(mkdtemp(folder_.data()), nullptr);
  }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  std::string path(const std::string& name) const { return folder_ + "/" + name; }
  std::string text(const std::string& name) const {
    return std::string(io::InputFile(path(name)).bytes());
  }

  /// Writes a cloud and its landmarks, and returns their line of a list.
  std::string save(const std::string& name, const Scan& scan) const {
    write_cloud(path(name + ".ply"), scan.points);
    std::string marks;
    for (const Point& p : scan.landmarks) marks += fmt::format("{} {} {}\n", p[0], p[1], p[2]);
    write_file(path(name + ".txt"), marks);
    return fmt::format("{0}.ply,{0}.txt", name);
  }

  std::string save_three() const {
    std::string list;
    for (int i = 0; i < 3; ++i) list += save(fmt::format("f{}", i), sample_face(500, 1, i)) + "\n";
    write_file(path("list.csv"), list);
    return list;
  }

  DistanceTable run(const RegistrationOptions& options = {}) const {
    return distances(path("list.csv"), path("D.csv"), options);
  }

 private:
  std::string folder_;
};

/// Moves the mouth's corners up and out, and the jaw down, by shares of the face's half height.
Scan with_expression(const Scan& face, double smile, double jaw) {
  return face.moved([&](Point p) {
    const Point& mouth = face.landmarks[3];
    const double pull =
        smile *
        std::exp(-(square(std::fabs(p[0]) - std::fabs(mouth[0])) + square(p[1] - mouth[1])) / 0.06);
    return Point{p[0] * (1 + pull), p[1] + pull - jaw / (1 + std::exp(8 * (p[1] - mouth[1]))),
                 p[2]};
  });
}

TEST_F(Distances, SlowFourSubjectsWithFourExpressionsClusterBySubject) {
  std::string list = "cloud,landmarks,label\n";
  int seed = 0;
  for (int subject = 1; subject <= 4; ++subject) {
    // Some sample faces differ less than two expressions do, so each gets its own width too.
    const auto widen = [&](Point p) { return Point{(0.7 + 0.12 * subject) * p[0], p[1], p[2]}; };
    for (const auto& [smile, jaw] :
         {std::pair{0.0, 0.0}, {0.025, 0.0}, {-0.02, 0.0}, {0.0, 0.04}}) {
      const Scan face =
          with_expression(sample_face(2500, ++seed, subject).moved(widen), smile, jaw);
      list += fmt::format("{},subject {}\n", save(fmt::format("f{}", seed), face), subject);
    }
  }
  write_file(path("list.csv"), list);
  const DistanceTable table = run();
  EXPECT_EQ(table.failures, std::vector<std::string>());
  EXPECT_EQ(table.accuracy, 1.0);
  double within = 0, between = 0;
  for (int i = 0; i < 16; ++i) {
    for (int j = 0; j < 16; ++j) (i / 4 == j / 4 ? within : between) += table.distances[16 * i + j];
  }
  EXPECT_LT(within / 48, 0.6 * between / 192);
  RecordProperty("means", fmt::format("{} {}", within / 48, between / 192));
}

TEST_F(Distances, SlowAnInterruptedRunResumesAndNoticesChangedFiles) {
  save_three();
  RegistrationOptions impatient{.execution = {.threads = 1}};
  impatient.execution.progress = [&](std::string_view) {
    return !std::filesystem::exists(path("D.csv.resume"));
  };
  EXPECT_THROW(run(impatient), Cancelled);
  EXPECT_FALSE(std::filesystem::exists(path("D.csv")));
  std::ofstream(path("D.csv.resume"), std::ios::app) << "0123\ttorn";

  const DistanceTable resumed = run();
  EXPECT_GE(resumed.resumed_pairs, 1);
  EXPECT_LT(resumed.resumed_pairs, 3);
  const DistanceTable again = run();
  EXPECT_EQ(again.resumed_pairs, 3);
  EXPECT_EQ(again.distances, resumed.distances);
  EXPECT_EQ(
      again.distances[1],
      shape_distance(flatten(sample_face(500, 1, 1)), flatten(sample_face(500, 1, 0))).distance);

  save("f2", sample_face(500, 1, 7));
  const DistanceTable changed = run();
  EXPECT_EQ(changed.resumed_pairs, 1);
  EXPECT_NE(changed.distances[2], resumed.distances[2]);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "2 stored pairs are not used", to_json(changed));
}

TEST_F(Distances, SlowAFailedCloudOrPairDoesNotLoseTheOthers) {
  Scan fewer = sample_face(500, 1);
  fewer.landmarks.pop_back();
  write_file(path("list.csv"), save("=a", sample_face(500, 1)) + "\n" +
                                   save("b", sample_face(500, 2, 1)) + "\nmissing.ply,b.txt\n" +
                                   save("fewer", fewer));
  write_file(path("D.csv.resume"), "conformesh-distances 999\n");
  const DistanceTable table = run();
  ASSERT_EQ(table.failures.size(), 3U);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "missing.ply", table.failures[0]);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "different lengths", table.failures[1]);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "another format version", to_json(table));
  EXPECT_EQ(text("D.csv"),
            fmt::format("name,'=a.ply,b.ply,missing.ply,fewer.ply\n'=a.ply,0,{0:.9g},,\n"
                        "b.ply,{0:.9g},0,,\nmissing.ply,,,0,\nfewer.ply,,,,0\n",
                        table.distances[1]));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "\nmissing.ply,,,,\n", text("D.mds.csv"));
}

TEST_F(Distances, NoFileOfTheUserIsOverwritten) {
  const std::string list = save_three();
  EXPECT_THROW(distances(path("list.csv"), path("list.csv")), InputError);
  EXPECT_THROW(distances(path("list.csv"), path("f1.txt")), InputError);
  write_file(path("D.csv.resume"), "notes");
  EXPECT_REFUSED(InputError, run(), "not a resume file");
  EXPECT_EQ(text("D.csv.resume"), "notes");
  EXPECT_EQ(text("list.csv"), list);
}

TEST_F(Distances, AListIsReadAsSpreadsheetsWriteIt) {
  write_file(path("list.csv"),
             "\xEF\xBB\xBF"
             "Cloud;Landmarks;Label\r\n# a note\r\n\"a;\"\"1\"\".ply\"; a.txt ;x,y\r\n;;\r\n"
             "/b.ply;b.txt;\r\n");
  const std::vector<io::ListedCloud> list = io::read_cloud_list(path("list.csv"));
  ASSERT_EQ(list.size(), 2U);
  EXPECT_EQ(list[0].name, "a;\"1\".ply");
  EXPECT_EQ(list[0].landmark_path, path("a.txt"));
  EXPECT_EQ(list[0].label, "x,y");
  EXPECT_EQ(list[1].cloud_path, "/b.ply");
  write_file(path("list.csv"), "a.ply,a.txt\nb.ply\n");
  EXPECT_REFUSED(InputError, run(), "line 2");
  write_file(path("list.csv"), "a.ply,a.txt\n");
  EXPECT_REFUSED(InputError, run(), "at least two");
  write_file(path("list.csv"), "a.ply,a.txt\nb.ply,b.txt\n");
  EXPECT_REFUSED(ComputeError, run(), "no pair could be compared");
}

TEST(SpreadsheetText, FormulasNumbersAndDatesStayText) {
  for (const std::string text : {"=1+1", "+a", "-a", "@a", "007", "1e5", "3-4", "1/2"}) {
    EXPECT_EQ(io::spreadsheet_text(text), "'" + text);
  }
  for (const std::string text : {"", "a.ply", "01.ply", "e1"})
    EXPECT_EQ(io::spreadsheet_text(text), text);
  EXPECT_EQ(io::spreadsheet_text("=a,\"b\""), "\"'=a,\"\"b\"\"\"");
}

TEST(Summarise, ScalingRecoversPointsInSpaceAndAccuracyCountsNearestLabels) {
  const std::vector<Vec3> points{{0, 0, 0}, {1, 0, 0}, {5, 1, 0}, {5, 2, 1}, {3, 0, 0.5}};
  DistanceTable table{.names = {"a", "b", "c", "d", "e"}, .labels = {"x", "x", "y", "z", ""}};
  for (const Vec3 p : points) {
    for (const Vec3 q : points) table.distances.push_back(norm(p - q));
  }
  summarise(table);
  EXPECT_EQ(table.accuracy, 0.5);
  for (int i = 0; i < 25; ++i) {
    const Point &p = table.mds[i / 5], &q = table.mds[i % 5];
    EXPECT_NEAR(std::hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]), table.distances[i], 1e-9);
  }
  table.distances.pop_back();
  EXPECT_THROW(summarise(table), InputError);
}

}  // namespace
}  // namespace conformesh

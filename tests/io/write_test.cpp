#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "conformesh/error.hpp"
#include "conformesh/remesh.hpp"
#include "encoders.hpp"
#include "files.hpp"
#include "io/output_file.hpp"

namespace conformesh {
namespace {

using Writing = InFolder;
using Names = std::vector<std::string>;
using Values = std::vector<double>;

/// A quad on rows 4, 3, 1 and 0 of five.
struct Square {
  PointCloud input;
  Result result;

  Square() {
    input.floats = {0, 1, 0.1F, 1, 1, 0.1F, NAN, 0, 0, 1, 0, 0.1F, 0, 0, 0.1F};
    for (const char* name : {"red", "green", "blue"}) {
      input.properties.emplace_back(name, Values{0, 51, 102, 153, 255}, ScalarType::uint8);
    }
    input.properties.emplace_back("map_x", Values(5, 99));
    result.source_index = {4, 3, 1, 0};
    for (const int row : result.source_index) result.points.push_back(input.point(row));
    result.map = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}};
    result.faces = {0, 1, 2, 3};
    result.face_size = 4;
  }
};

TEST_F(Writing, PlyHasTheDocumentedBytes) {
  const Square square;
  EXPECT_EQ(write_result(path("a.ply"), square.result, {.input = &square.input}), Names{});
  std::string expected =
      "ply\nformat binary_little_endian 1.0\ncomment conformesh\nelement vertex 4\n"
      "property float x\nproperty float y\nproperty float z\nproperty int source_index\n"
      "property double map_x\nproperty double map_y\nproperty double map_z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\n"
      "element face 1\nproperty list uchar int vertex_indices\nend_header\n";
  for (int v = 0; v < 4; ++v) {
    const int row = square.result.source_index[v];
    for (const double coordinate : square.result.points[v]) expected += bytes_of<float>(coordinate);
    expected += bytes_of(row) + bytes_of(square.result.map[v]);
    expected.append(3, static_cast<char>(square.input.properties[0].bytes[row]));
  }
  EXPECT_EQ(contents("a.ply"), expected + '\4' + bytes_of(std::array{0, 1, 2, 3}));
}

TEST_F(Writing, ObjHasColoursAndTheMapInTheUnitSquare) {
  const Square square;
  EXPECT_EQ(write_result(path("a.OBJ"), square.result, {.input = &square.input}), Names{});
  EXPECT_EQ(contents("a.OBJ"),
            "# conformesh\nv 0 0 0.1 1 1 1\nvt 0 0\nv 1 0 0.1 0.6 0.6 0.6\nvt 1 0\n"
            "v 1 1 0.1 0.2 0.2 0.2\nvt 1 1\nv 0 1 0.1 0 0 0\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
}

TEST_F(Writing, FlatPutsVerticesAtTheirImagesAndExtrasWin) {
  const Square square;
  write_result(path("a.ply"), square.result,
               {.input = &square.input, .extra = {Property("red", {1, 2, 3, 4})}, .flat = true});
  const PointCloud read = read_cloud(path("a.ply"));
  EXPECT_EQ(points_of(read), square.result.map);
  EXPECT_EQ(values_of(read, "surface_x"), (Values{0, 1, 1, 0}));
  EXPECT_EQ(values_of(read, "red"), (Values{1, 2, 3, 4}));
}

TEST_F(Writing, RandomCloudsAndPropertiesComeBackExactly) {
  for (unsigned seed = 1; seed <= 16; ++seed) {
    const RandomCloud cloud(seed, false);
    const std::vector properties{
        Property("a b", cloud.colours[0], static_cast<ScalarType>(seed % 8))};
    Values kept(cloud.points.size());
    for (std::size_t row = 0; row < kept.size(); ++row) kept[row] = properties[0][row];
    for (const std::string name : {"a.ply", "a.npy", "a.csv", "a.xyz", "a.obj", "a.off"}) {
      SCOPED_TRACE(name);
      const Names warnings = write_cloud(path(name), cloud.points, properties);
      const PointCloud read = read_cloud(path(name));
      const bool loses = name == "a.obj" || name == "a.off";
      ASSERT_EQ(points_of(read), cloud.points);
      ASSERT_EQ(values_of(read, "a_b"), loses ? Values{} : kept);
      ASSERT_EQ(warnings.size(), loses ? 1U : 0U);
    }
  }
}

TEST_F(Writing, BytesDoNotDependOnTheThreads) {
  std::vector<Point> points(40'000);
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = {0.5 * i, 1, 2};
  write_cloud(path("one.csv"), points, {}, {.threads = 1});
  write_cloud(path("five.csv"), points, {}, {.threads = 5});
  EXPECT_TRUE(contents("one.csv") == contents("five.csv"));
  EXPECT_TRUE(points_of(read_cloud(path("five.csv"))) == points);
}

TEST_F(Writing, WarnsWhenFloatsCannotHoldTheCoordinates) {
  Square square;
  for (const char* name : {"a.stl", "a.glb"})
    EXPECT_EQ(write_result(path(name), square.result), Names{});
  EXPECT_EQ(points_of(read_cloud(path("a.stl"))), square.result.points);
  for (Point& p : square.result.points) p[1] += 5.4e6 + 0.123;
  for (const char* name : {"a.stl", "a.glb"}) {
    const Names warnings = write_result(path(name), square.result);
    ASSERT_EQ(warnings.size(), 1U);
    EXPECT_NE(warnings[0].find("single precision"), std::string::npos);
  }
  write_result(path("a.ply"), square.result, {.input = &square.input});
  EXPECT_EQ(points_of(read_cloud(path("a.ply"))), square.result.points);
}

TEST_F(Writing, RefusesResultsThatDoNotFitTogether) {
  Square square;
  const auto write = [&](const WriteOptions& options) {
    write_result(path("a.ply"), square.result, options);
  };
  EXPECT_TRUE(refuses([&] { write({.extra = {Property("mu", {1})}}); }, "1 values for 4 points"));
  square.result.source_index[0] = 5;
  EXPECT_TRUE(refuses([&] { write({.input = &square.input}); }, "point 5 of 5"));
  EXPECT_EQ(listing(), Names{});
}

TEST_F(Writing, IsCheckedBeforeAnyWork) {
  const std::string input = save("in.ply", "input");
  ASSERT_EQ(symlink("in.ply", path("link.ply").c_str()), 0);
  const auto check = [&](const std::string& name, Content content = Content::mesh) {
    return [=, this] { check_output(path(name), content, {input, path("report.json")}); };
  };
  EXPECT_TRUE(refuses(check("./in.ply"), "would overwrite"));
  EXPECT_TRUE(refuses(check("link.ply"), "would overwrite"));
  EXPECT_TRUE(refuses(check("./report.json", Content::other), "would overwrite"));
  EXPECT_TRUE(refuses(check("no/a.ply"), "Create its folder"));
  EXPECT_TRUE(refuses(check("."), "Is a directory"));
  EXPECT_TRUE(refuses(check("a.fbx"), ".ply .obj .off .stl .glb"));
  EXPECT_TRUE(refuses(check("a.csv"), "holds no faces"));
  EXPECT_TRUE(refuses(check("a.stl", Content::points), "needs faces"));
  EXPECT_NO_THROW(check("a.ply")());
  EXPECT_EQ(listing(), (Names{"in.ply", "link.ply"}));
}

TEST_F(Writing, ReplacesTheTargetOfALinkAndKeepsItsPermissions) {
  chmod(save("real", "old").c_str(), 0640);
  ASSERT_EQ(symlink("real", path("link").c_str()), 0);
  write_file(path("link"), "new");
  struct stat status {};
  stat(path("real").c_str(), &status);
  EXPECT_EQ(contents("real"), "new");
  EXPECT_EQ(status.st_mode & 0777, 0640U);
}

TEST_F(Writing, ThatIsCancelledLeavesTheEarlierFile) {
  const Execution stop{.progress = [](std::string_view) { return false; }};
  EXPECT_THROW(write_cloud(save("a.ply", "old"), Square().result.points, {}, stop), Cancelled);
  EXPECT_EQ(contents("a.ply"), "old");
}

TEST_F(Writing, ThatRunsOutOfSpaceLeavesTheEarlierFile) {
  save("a.ply", "old");
  const auto write_beyond_limit = [&] {
    const rlimit limit{4096, 4096};
    setrlimit(RLIMIT_FSIZE, &limit);
    std::signal(SIGXFSZ, SIG_IGN);
    _exit(refuses([&] { write_cloud(path("a.ply"), std::vector<Point>(999)); }, "Free some space")
              ? 0
              : 1);
  };
  EXPECT_EXIT(write_beyond_limit(), testing::ExitedWithCode(0), "");
  EXPECT_EQ(contents("a.ply"), "old");
  EXPECT_EQ(listing(), Names{"a.ply"});
}

TEST_F(Writing, ThatIsKilledLeavesNoPartialFile) {
  save("a.ply", "old");
  const auto die_while_writing = [&] {
    io::OutputFile file(path("a.ply"));
    file.write("half");
    discard_unfinished_files();
    std::raise(SIGKILL);
  };
  EXPECT_EXIT(die_while_writing(), testing::KilledBySignal(SIGKILL), "");
  EXPECT_EQ(contents("a.ply"), "old");
  EXPECT_EQ(listing(), Names{"a.ply"});
}

TEST(Interpolation, BlendsColoursAndMeasurementsButNotLabels) {
  const Values values{0, 100, 200};
  const std::vector<Property> blended = interpolate(
      {{"red", values, ScalarType::uint8}, {"depth", values}, {"class", values, ScalarType::uint8}},
      {{{2, 0, 1}, {0.125, 0.25, 0.625}}});
  EXPECT_EQ(blended[0][0], 88);
  EXPECT_EQ(blended[1][0], 87.5);
  EXPECT_EQ(blended[2][0], 100);
}

}  // namespace
}  // namespace conformesh

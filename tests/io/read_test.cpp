#include <fmt/core.h>

#include <fstream>
#include <sstream>

#include "conformesh/error.hpp"
#include "encoders.hpp"
#include "files.hpp"
#include "io/scalar.hpp"
#include "kernels/core/vec.hpp"
#include "support/shared_data.hpp"

namespace conformesh {
namespace {

class EveryReader : public testing::TestWithParam<Encoder> {};
INSTANTIATE_TEST_SUITE_P(Of, EveryReader, testing::ValuesIn(encoders()),
                         [](const auto& instance) { return instance.param.name; });

TEST_P(EveryReader, ReturnsRandomCloudsExactlyWhateverTheExtension) {
  for (unsigned seed = 1; seed <= 60; ++seed) {
    SCOPED_TRACE(seed);
    RandomCloud written(seed, GetParam().single);
    const std::string bytes = GetParam().encode(written);
    const PointCloud read = parse(bytes, seed % 2 == 0 ? "scan" : "scan.pcd");
    ASSERT_EQ(read.format, GetParam().name);
    ASSERT_EQ(points_of(read), written.points);
    ASSERT_EQ(read.warnings, std::vector<std::string>{});
    if (!GetParam().coloured) continue;
    ASSERT_EQ(
        (std::array{values_of(read, "red"), values_of(read, "green"), values_of(read, "blue")}),
        written.colours);
  }
}

TEST_P(EveryReader, NeverReturnsFewerPointsThanATruncatedFilePromised) {
  for (unsigned seed = 1; seed <= 60; ++seed) {
    SCOPED_TRACE(seed);
    RandomCloud written(seed, GetParam().single);
    const std::string bytes = GetParam().encode(written);
    try {
      const std::size_t rows = parse(bytes.substr(0, written.random() % bytes.size())).size();
      EXPECT_TRUE(GetParam().has_counts ? rows == written.points.size()
                                        : rows <= written.points.size());
    } catch (const InputError& error) {
      EXPECT_TRUE(std::string_view(error.what()).starts_with("scan: "));
    }
  }
}

TEST(Reading, RefusesHeadersThatClaimBillionsOfPoints) {
  const std::string xyz = "property float x\nproperty float y\nproperty float z\nend_header\n";
  for (const char* count : {"4000000000", "18446744073709551615"}) {
    const std::string part = fmt::format("promises {} points", count);
    for (const char* form : {"ascii", "binary_little_endian"}) {
      EXPECT_TRUE(is_refused(
          fmt::format("ply\nformat {} 1.0\nelement vertex {}\n{}1 2 3\n", form, count, xyz), part));
    }
    for (const char* form : {"ascii", "binary"}) {
      EXPECT_TRUE(
          is_refused(fmt::format("FIELDS x y z\nPOINTS {}\nDATA {}\n1 2 3\n", count, form), part));
    }
    EXPECT_TRUE(is_refused(fmt::format("OFF\n{} 0 0\n1 2 3\n", count), part));
    const std::string header =
        fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, 3)}}", count);
    EXPECT_TRUE(is_refused(
        std::string("\x93NUMPY\1\0", 8) + bytes_of<std::uint16_t>(header.size()) + header, part));
  }
  EXPECT_TRUE(is_refused("4000000000\n1 2 3\n", "promises 4000000000 points"));
  EXPECT_TRUE(is_refused(std::string(80, '\0') + bytes_of(4'000'000'000U) + std::string(50, '\0'),
                         "promises 4000000000 triangles", "a.stl"));
  EXPECT_TRUE(is_refused("FIELDS x y z\nPOINTS 300000000\nDATA binary_compressed\n" + bytes_of(2) +
                             bytes_of(3'600'000'000U) + std::string(2, '\0'),
                         "damaged"));
}

TEST(Reading, SaysHowToConvertLazAndE57) {
  std::string laz = "LASF" + std::string(300, '\0');
  laz[104] = '\x83';
  EXPECT_TRUE(is_refused(laz, "laszip"));
  EXPECT_TRUE(is_refused("ASTM-E57" + std::string(40, '\0'), "pdal translate"));
}

TEST(Reading, KeepsFloatsAsFloatsUnlessTextHoldsMoreDigits) {
  const std::string header =
      "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\n"
      "property float y\nproperty float z\nend_header\n";
  EXPECT_EQ(parse(header + "0.1 0 0\n1 2 3\n").floats, (std::vector<float>{0.1F, 0, 0, 1, 2, 3}));
  EXPECT_EQ(parse(header + "5400000.123 0 0\n5400001 2 3\n").doubles[0], 5400000.123);
}

TEST(Reading, UnpacksPcdColoursPrintedAsFloats) {
  const PointCloud cloud = parse(fmt::format("FIELDS x y z rgb\nPOINTS 1\nDATA ascii\n1 2 3 {}\n",
                                             std::bit_cast<float>(0x102030)));
  EXPECT_EQ(values_of(cloud, "red"), std::vector<double>{0x10});
  EXPECT_EQ(values_of(cloud, "blue"), std::vector<double>{0x30});
}

using ReadingFiles = InFolder;

TEST_F(ReadingFiles, NamesTheFileAndTheCause) {
  EXPECT_TRUE(refuses([&] { read_cloud(save("a.ply", "")); }, "a.ply: is empty"));
  EXPECT_TRUE(refuses([&] { read_cloud(path(".")); }, "is a directory"));
  EXPECT_TRUE(refuses([&] { read_cloud(path("b.ply")); }, "b.ply: cannot be read: No such file"));
}

TEST_F(ReadingFiles, ListsGiveRowsOrSnapToTheNearestFinitePoint) {
  const std::vector<Point> points{{NAN, 0, 0}, {0, 0, 0}, {1, 0, 0}, {0, 2, 0}};
  const auto rows = [&](std::string_view text) {
    return read_rows(save("list.txt", text), points);
  };
  using List = std::vector<std::int32_t>;
  EXPECT_EQ(rows("\xEF\xBB\xBF# marks\r\n3\r\n\r\n0.9 0.1 0\r1.0e+00 # row\n"), (List{3, 2, 1}));
  EXPECT_EQ(rows("name;Y;X;Z\nnose;1,9;0;0\nchin;0;0,8;0\n"), (List{3, 2}));
  EXPECT_EQ(rows("0,0,0\n1, 0, 0\n"), (List{1, 2}));
  EXPECT_EQ(read_positions(save("list.txt", "3\n7 8 9.5\n"), points),
            (std::vector<Point>{{0, 2, 0}, {7, 8, 9.5}}));
  EXPECT_TRUE(refuses([&] { rows("1\n4\n"); }, "line 2: \"4\" is not a row"));
  EXPECT_TRUE(refuses([&] { rows("1.5\n"); }, "is not a row"));
  EXPECT_TRUE(refuses([&] { rows("0\n"); }, "row 0 of the input is not finite"));
  EXPECT_TRUE(refuses([&] { rows("1\n2 3\n"); }, "line 2"));
  EXPECT_TRUE(refuses([&] { rows("2\n0 0 0\n1 0 0\n"); }, "line 1: ambiguous"));
  EXPECT_TRUE(refuses([&] { rows("# none\n"); }, "holds no points"));
}

TEST(FormatScans, GiveTheExpectedCountsAndBoxes) {
  const std::string table = shared_file("data/formats/EXPECTED.tsv");
  if (table.empty()) GTEST_SKIP() << "no folder of real scans";
  std::ifstream lines(table);
  std::string line;
  std::getline(lines, line);
  int files = 0;
  for (; std::getline(lines, line); ++files) {
    std::string name;
    std::size_t count = 0;
    Box expected;
    std::istringstream(line) >> name >> count >> expected.low.x >> expected.low.y >>
        expected.low.z >> expected.high.x >> expected.high.y >> expected.high.z;
    SCOPED_TRACE(name);
    const PointCloud cloud = read_cloud(shared_file("data/formats/" + name));
    std::vector<Point> points = points_of(cloud);
    std::erase_if(points, [](const Point& p) { return !io::is_finite(p); });
    Box box;
    for (const auto& [x, y, z] : points) box.add({x, y, z});
    EXPECT_EQ(points.size(), count);
    EXPECT_LT(norm(box.low - expected.low) + norm(box.high - expected.high),
              1e-6 * box.longest_side());
    EXPECT_EQ(cloud.warnings, std::vector<std::string>{});
  }
  EXPECT_GT(files, 0);
}

}  // namespace
}  // namespace conformesh

#include <fmt/core.h>

#include <cmath>

#include "files.hpp"

namespace conformesh {
namespace {

const std::vector<Point> kThreePoints{{1.5, -2, 3000.25}, {4, 5.5, 6}, {0.7, 8, -9}};

std::string widened(std::string_view text, std::size_t width, bool big_endian) {
  std::string wide;
  for (const char c : text) {
    const std::string zeros(width - 1, '\0');
    wide += big_endian ? zeros + c : c + zeros;
  }
  return wide;
}

TEST(Text, AsPeopleSaveItGivesTheSameCloud) {
  const std::string clean = "1.5 -2 3000.25\n4 5.5 6\n0.7 8 -9\n";
  const std::string saved[] = {
      clean,
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + widened(clean, 2, false),
      "\xFE\xFF" + widened(clean, 2, true),
      widened(clean, 2, false),
      std::string("\xFF\xFE\0\0", 4) + widened(clean, 4, false),
      "1.5 -2 3000.25\r4 5.5 6\r\n0.7 8 -9\x1A",
      "  1.5\t\t-2\t3000.25\n\t4\t5.5\t6  \n0.7\t8\t-9",
      "+1.5 \u22122 3.00025D+3\n4. 5.5 6E0\n.7 8 -9\n",
      "sep=;\nX;Y;Z\n1,5;-2;3.000,25\n4;5,5;6\n0,7;8;-9\n;;\n",
      "1,5 -2 3\u00A0000,25\n4 5,5 6\n0,7 8 -9\n",
      "\"x\",\"y\",\"z\"\n\"1,5\",\"-2\",\"3000,25\"\n4,\"5,5\",6\n\"0,7\",8,-9\n",
      "1.5,-2,\"3,000.25\",\n4,5.5,6,\n0.7,8,-9\n",
      "Caf\xE9 scan,,\n,,\nZ (m),Y [m],pos_x\nm,m,m\n3000.25,-2,1.5\n6,5.5,4\n-9,8,0.7\n",
      "# columns: z (m) y (m) x (m)\n3000.25 -2 1.5\n6 5.5 4 # a note\n\n% more\n-9 8 0.7\n",
      "//X,Y,Z\n3\n1.5,-2,3000.25\n4,5.5,6\n0.7,8,-9\n",
      "2\n1.5 -2 3000.25\n4 5.5 6\n1\n0.7 8 -9\n",
      "P1 1.5 -2 3000.25 kerb\nP2 4 5.5 6\nP3 0.7 8 -9 old tree\n",
      "id,Northing,Easting,Elevation,note\n1,-2,1.5,3000.25,\"a, b\"\n2,5.5,4,6,\n3,8,0.7,-9,c\n",
      "\"x\" \"y\" \"z\"\n\"1\" 1.5 -2 3000.25\n\"2\" 4 5.5 6\n\"3\" 0.7 8 -9\n",
      ",0,1,2\n0,1.5,-2,3000.25\n1,4,5.5,6\n2,0.7,8,-9\n",
      "x,y,z\n-,-,-\n1.5,-2,3000.25\n4,5.5,6\n0.7,8,-9\n",
      "# x y z of a scan\n" + clean,
  };
  for (const std::string& text : saved) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(points_of(parse(text)), kThreePoints));
  }
}

TEST(Text, ThatIsAmbiguousOrDamagedIsRefusedWithItsLine) {
  const std::pair<const char*, const char*> cases[] = {
      {"1.5 2 3\n4 5\n6 7 8\n", "line 2: \"4 5\" has 2 columns"},
      {"1.5 2\n3 4 5\n6 7 8\n", "line 1"},
      {"1.5 2 3\r\r4 5 6\r7 8 9 10\r", "line 4"},
      {"x,y,z\nabout 1,2,3\n4,5,6\n", "line 2: \"about 1\" is not a number"},
      {"0,5;2;3\n1.234;5;6\n", "line 2: \"1.234\" is ambiguous"},
      {"x,y,z\n1,5,2,5,3,5\n", "line 1: ambiguous"},
      {"1,5,2,5,3,5\n1,05,2,5,3,5\n", "line 2: ambiguous"},
      {"1.5,2.5,3.5 10 20 30\n", "line 1: ambiguous"},
      {"0.5,2,3,4\n(1.5),2,3,4\n(2.5),2,3,4\n", "line 2: ambiguous: \"(1.5)\""},
      {"y,z,intensity\n1,2,3\n", "line 1: no column is named x"},
      {"name,x,y,z\na,1,2,3\nTotal,1,2,3\n", "line 3"},
      {"3\n1 2 3\n4 5 6\n", "promises 3 points"},
      {"x,y,z\n", "holds no points"},
      {"1.5 2.5\n3.5 4.5\n", "line 1: \"1.5 2.5\" does not hold three numbers"},
  };
  for (const auto& [text, part] : cases) EXPECT_TRUE(is_refused(text, part)) << text;
}

TEST(Text, WarnsOfEachGuess) {
  for (const char* text : {"1 1.5 -2 3000.25\n2 4 5.5 6\n5 0.7 8 -9\n",
                           "a b c d\n1.5 -2 3000.25 0\n4 5.5 6 0\n0.7 8 -9 0\n",
                           "scan 2 of 3\n1.5 -2 3000.25\n4 5.5 6\n0.7 8 -9\n",
                           "2\n1.5 -2 3000.25\n4 5.5 6\n0.7 8 -9\n"}) {
    const PointCloud cloud = parse(text);
    EXPECT_EQ(points_of(cloud), kThreePoints) << text;
    EXPECT_EQ(cloud.warnings.size(), 1U) << text;
  }
  EXPECT_EQ(parse("1,234;5;6\n").warnings.size(), 1U);
}

TEST(Text, KeepsRowsWithoutValuesSoThatRowNumbersHold) {
  const PointCloud cloud = parse("nan,nan,nan\n1,,3\n#DIV/0!,NA,3\n-1.#IND,2,inf\n4,5,6\n");
  ASSERT_EQ(cloud.size(), 5U);
  for (int row = 0; row < 4; ++row)
    EXPECT_TRUE(std::isnan(cloud.point(row)[0] + cloud.point(row)[1]));
  EXPECT_EQ(cloud.point(4), (Point{4, 5, 6}));
}

TEST(Text, TellsUnnamedColoursFromNormals) {
  EXPECT_TRUE(parse("1 2 3 0 0.6 0.8\n4 5 6 1 0 0\n").properties.empty());
  EXPECT_EQ(values_of(parse("1 2 3 0 0 1 10 20 30\n"), "green"), std::vector<double>{20});
  EXPECT_EQ(values_of(parse("1 2 3 0.2 0.2 0.2\n"), "red"), std::vector<double>{51});
  const PointCloud pts = parse("1\n1 2 3 -1035 97 59 38\n");
  EXPECT_EQ(values_of(pts, "intensity"), std::vector<double>{-1035});
  EXPECT_EQ(values_of(pts, "blue"), std::vector<double>{38});
  EXPECT_EQ(values_of(parse("1 2 3 0.5\n"), "column_4"), std::vector<double>{0.5});
}

TEST(Text, OfManyChunksKeepsItsOrderAndReportsItsFirstFault) {
  std::string text;
  std::vector<Point> points;
  for (int i = 0; i < 60'000; ++i) {
    points.push_back({i % 300 * 1.0, std::floor(i / 300.0), i + 0.5});
    text += fmt::format("{} {} {} 7\n", points[i][0], points[i][1], points[i][2]);
  }
  EXPECT_TRUE(points_of(parse(text)) == points);
  EXPECT_TRUE(is_refused(text + "1 2 x 4\n" + text + "1 2 y 4\n", "line 60001: \"x\""));
}

}  // namespace
}  // namespace conformesh

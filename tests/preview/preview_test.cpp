#include "conformesh/preview.hpp"

#include <gtest/gtest.h>
#include <png.h>

#include <algorithm>

#include "conformesh/error.hpp"
#include "conformesh/registration.hpp"
#include "conformesh/sample.hpp"
#include "preview/chart.hpp"
#include "preview/text.hpp"

namespace conformesh::drawing {
namespace {

/// The area of the picture that is not white, with grey counting in part.
double ink(const std::string& png) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  EXPECT_NE(png_image_begin_read_from_memory(&image, png.data(), png.size()), 0);
  image.format = PNG_FORMAT_RGB;
  std::vector<std::uint8_t> rgb(PNG_IMAGE_SIZE(image));
  EXPECT_NE(png_image_finish_read(&image, nullptr, rgb.data(), 0, nullptr), 0);
  double sum = 0;
  for (const std::uint8_t value : rgb) sum += (255 - value) / (3 * 255.0);
  return sum;
}

/// A square of 2 n^2 triangles, mapped by (x, y) -> (x, stretch y).
Result stretched_square(int n, double stretch) {
  Result result;
  result.report.domain = "plane";
  for (int y = 0; y <= n; ++y) {
    for (int x = 0; x <= n; ++x) {
      result.points.push_back({1.0 * x / n, 1.0 * y / n, 0});
      result.map.push_back({1.0 * x / n, stretch * y / n, 0});
      const int v = y * (n + 1) + x;
      if (x == n || y == n) continue;
      result.faces.insert(result.faces.end(), {v, v + 1, v + n + 2, v, v + n + 2, v + n + 1});
    }
  }
  return result;
}

std::vector<float> face_distortions(const Result& result) {
  const Triangles triangles(result);
  return Chart(result, triangles, LitSurface(result.points, triangles)).distortion();
}

TEST(Canvas, CoversTheAreaOfARingAndClipsAtItsEdge) {
  Canvas canvas(50, 100);
  canvas.ring({50, 50}, 30, 4, {0, 0, 0});
  EXPECT_NEAR(ink(canvas.to_png()), kPi * 30 * 4, 2);
}

TEST(Raster, TheNearerTriangleHidesTheOther) {
  for (const double white_depth : {-1, 1}) {
    Canvas canvas(100, 100);
    const auto triangle = [&](std::size_t t) {
      const double z = t == 0 ? 0 : white_depth;
      return Triangle{{{0, 0, z}, {1, 0, z}, {0, 1, z}}};
    };
    draw_triangles(canvas, Viewport({0, 0, 100, 100}, {{0, 0, 0}, {1, 1, 0}}), 2, triangle,
                   [](const Fragment& seen) { return seen.triangle == 0 ? Colour{} : kWhite; });
    EXPECT_NEAR(ink(canvas.to_png()), white_depth < 0 ? 99 * 99 / 2.0 : 0, 50);
  }
}

TEST(Text, ReadsUtf8AndShortensBetweenCharacters) {
  EXPECT_EQ(text_width("é", 20), text_width("e", 20));
  EXPECT_EQ(text_width("顔", 20), text_width("?", 20));
  EXPECT_EQ(text_width("\xff\x80", 20), text_width("?", 20));
  EXPECT_EQ(shortened("éééééé", 20, 50), "éé…");
}

TEST(Chart, MeasuresTheDistortionOfAStretch) {
  const std::vector<float> norms = face_distortions(stretched_square(3, 1.5));
  ASSERT_EQ(norms.size(), 18U);
  for (const float mu : norms) EXPECT_NEAR(mu, 0.2, 1e-6);
}

TEST(Chart, MakesFacesWholeAcrossTheCutOfATorus) {
  Result result = stretched_square(8, 1.5);
  result.report.domain = "torus";
  result.report.handles.tau = {0.25, 1.5};
  result.map[10][0] += 1;
  result.map[30] = {result.map[30][0] - 0.25, result.map[30][1] - 1.5, 0};
  for (const float mu : face_distortions(result)) EXPECT_NEAR(mu, 0.2, 1e-6);
}

TEST(Chart, SlowLiftsEveryFaceOfAHyperbolicSurface) {
  const Result result = mesh(sample(Shape::genus2, 3000));
  const std::vector<float> norms = face_distortions(result);
  ASSERT_EQ(norms.size(), result.faces.size() / 3);
  EXPECT_LT(*std::max_element(norms.begin(), norms.end()), 0.5);
}

TEST(Preview, SlowDrawsAMapWithoutDistortionAndATableWithoutSpread) {
  EXPECT_GT(ink(preview(stretched_square(2, 1))), 100'000);
  DistanceTable table;
  table.names = {"one", "two", "failed"};
  table.mds = {{0, 0, 0}, {0, 0, 0}, {NAN, NAN, NAN}};
  EXPECT_GT(ink(preview(table)), 5000);
}

TEST(Preview, RefusesAResultThatDoesNotFitTogether) {
  EXPECT_THROW(preview(Result{}), InputError);
  Result result = stretched_square(2, 1);
  result.faces[0] = -1;
  EXPECT_THROW(preview(result), InputError);
}

}  // namespace
}  // namespace conformesh::drawing

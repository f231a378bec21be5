#include "preview/canvas.hpp"

#include <png.h>

#include <algorithm>

#include "conformesh/error.hpp"

namespace conformesh::drawing {
namespace {

constexpr int kScanlinesPerRow = 8;

struct Crossing {
  double x;
  int winding;
};

std::vector<Crossing> crossings_at(const std::vector<Contour>& contours, double y) {
  std::vector<Crossing> crossings;
  for (const Contour& contour : contours) {
    for (std::size_t i = 0; i < contour.size(); ++i) {
      const Vec2 a = contour[i];
      const Vec2 b = contour[(i + 1) % contour.size()];
      if ((a.y <= y) == (b.y <= y)) continue;
      crossings.push_back({a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x), a.y < b.y ? 1 : -1});
    }
  }
  std::sort(crossings.begin(), crossings.end(), [](Crossing a, Crossing b) { return a.x < b.x; });
  return crossings;
}

void cover_span(std::vector<double>& coverage, double from, double to) {
  const auto width = static_cast<double>(coverage.size());
  from = std::clamp(from, 0.0, width);
  to = std::clamp(to, 0.0, width);
  for (int x = static_cast<int>(from); x < to; ++x) {
    coverage[x] += (lesser(to, x + 1.0) - greater<double>(from, x)) / kScanlinesPerRow;
  }
}

}  // namespace

Canvas::Canvas(int width, int height)
    : width_(width), height_(height), rgb_(std::size_t{3} * width * height, 255) {}

void Canvas::blend(int x, int y, Colour colour, double opacity) {
  if (x < 0 || y < 0 || x >= width_ || y >= height_) return;
  std::uint8_t* channel = &rgb_[3 * (static_cast<std::size_t>(y) * width_ + x)];
  for (const double value : {colour.x, colour.y, colour.z}) {
    const double blended = (1 - opacity) * *channel + opacity * 255 * value;
    *channel++ = static_cast<std::uint8_t>(std::lround(std::clamp(blended, 0.0, 255.0)));
  }
}

void Canvas::fill(const std::vector<Contour>& contours, Colour colour) {
  double top = height_;
  double bottom = 0;
  for (const Contour& contour : contours) {
    for (const Vec2 p : contour) {
      top = lesser(top, greater(p.y, 0.0));
      bottom = greater(bottom, lesser<double>(p.y, height_));
    }
  }
  std::vector<double> coverage;
  for (int y = static_cast<int>(top); y < bottom; ++y) {
    coverage.assign(width_, 0);
    for (int scanline = 0; scanline < kScanlinesPerRow; ++scanline) {
      const auto crossings = crossings_at(contours, y + (scanline + 0.5) / kScanlinesPerRow);
      int winding = 0;
      for (std::size_t i = 0; i + 1 < crossings.size(); ++i) {
        winding += crossings[i].winding;
        if (winding != 0) cover_span(coverage, crossings[i].x, crossings[i + 1].x);
      }
    }
    for (int x = 0; x < width_; ++x) {
      if (coverage[x] > 0) blend(x, y, colour, coverage[x]);
    }
  }
}

void Canvas::line(Vec2 from, Vec2 to, double width, Colour colour) {
  if (from == to) return;
  const Vec2 along = (to - from) / norm(to - from);
  const Vec2 across = (width / 2) * Vec2{-along.y, along.x};
  fill({{from + across, to + across, to - across, from - across}}, colour);
}

void Canvas::ring(Vec2 centre, double radius, double width, Colour colour) {
  constexpr int kCorners = 180;
  fill({regular_polygon(centre, radius + width / 2, kCorners),
        regular_polygon(centre, width / 2 - radius, kCorners)},
       colour);
}

std::string Canvas::to_png() const {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width_;
  image.height = height_;
  image.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, rgb_.data(), 0, nullptr) == 0) {
    throw ComputeError(std::string("the preview could not be encoded: ") + image.message);
  }
  bytes.resize(size);
  return bytes;
}

Contour regular_polygon(Vec2 centre, double radius, int corners) {
  Contour contour;
  for (int i = 0; i < corners; ++i) {
    const double angle = 2 * kPi * i / corners;
    contour.push_back(centre + Vec2{radius * std::sin(angle), -std::abs(radius) * std::cos(angle)});
  }
  return contour;
}

}  // namespace conformesh::drawing

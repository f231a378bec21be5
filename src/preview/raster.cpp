// Visibility first, for a grid of samples in each pixel; then only visible samples are shaded.
#include "preview/raster.hpp"

#include <algorithm>

namespace conformesh::drawing {
namespace {

constexpr int kSamples = 2;  // Along each side of a pixel.

/// A triangle in the coordinates of the sample grid.
class ScreenTriangle {
 public:
  ScreenTriangle(const Viewport& viewport, const Triangle& triangle)
      : depths_{triangle[0].z, triangle[1].z, triangle[2].z} {
    const Panel panel = viewport.panel();
    const Vec2 origin{panel.left + 0.5 / kSamples, panel.top + 0.5 / kSamples};
    for (int i = 0; i < 3; ++i) corners_[i] = kSamples * (viewport.pixel(triangle[i]) - origin);
    area_ = cross(corners_[1] - corners_[0], corners_[2] - corners_[0]);
  }

  bool is_drawable() const { return std::isnormal(area_); }

  Box bounds() const {
    Box box;
    for (const Vec2 corner : corners_) box.add({corner.x, corner.y, 0});
    return box;
  }

  Vec3 weights(int x, int y) const {
    const Vec2 p{static_cast<double>(x), static_cast<double>(y)};
    const Vec2 a = corners_[0] - p, b = corners_[1] - p, c = corners_[2] - p;
    return (1 / area_) * Vec3{cross(b, c), cross(c, a), cross(a, b)};
  }

  double depth(Vec3 weights) const { return dot(weights, depths_); }

  Fragment fragment(std::size_t number, int x, int y) const {
    const Vec3 w = weights(x, y);
    const auto height = [&](int from, int to) {
      return std::abs(area_) / (kSamples * norm(corners_[to] - corners_[from]));
    };
    return {number, w, {w.x * height(1, 2), w.y * height(2, 0), w.z * height(0, 1)}, area_ > 0};
  }

 private:
  std::array<Vec2, 3> corners_{};
  Vec3 depths_;
  double area_;  // Twice the area; negative from the front, since y points down.
};

class DepthBuffer {
 public:
  struct Sample {
    float depth = -HUGE_VALF;
    std::int32_t triangle = -1;
  };

  explicit DepthBuffer(Panel panel)
      : width_(kSamples * panel.width),
        height_(kSamples * panel.height),
        samples_(static_cast<std::size_t>(width_) * height_) {}

  Sample& at(int x, int y) { return samples_[static_cast<std::size_t>(y) * width_ + x]; }

  void add(const ScreenTriangle& triangle, std::int32_t number) {
    const Box box = triangle.bounds();
    const auto first = [](double low, int size) {
      return static_cast<int>(std::ceil(std::clamp<double>(low, 0, size)));
    };
    for (int y = first(box.low.y, height_); y < height_ && y <= box.high.y; ++y) {
      for (int x = first(box.low.x, width_); x < width_ && x <= box.high.x; ++x) {
        const Vec3 weights = triangle.weights(x, y);
        if (weights.x < 0 || weights.y < 0 || weights.z < 0) continue;
        const auto depth = static_cast<float>(triangle.depth(weights));
        if (depth > at(x, y).depth) at(x, y) = {depth, number};
      }
    }
  }

 private:
  int width_, height_;
  std::vector<Sample> samples_;
};

}  // namespace

Viewport::Viewport(Panel panel, const Box& box) : panel_(panel), centre_((box.low + box.high) / 2) {
  const Vec3 extent = box.high - box.low;
  const double per_pixel = greater(extent.x / panel.width, extent.y / panel.height);
  scale_ = per_pixel > 0 ? 0.99 / per_pixel : 1;
}

void draw_triangles(Canvas& canvas, const Viewport& viewport, std::size_t count,
                    const std::function<Triangle(std::size_t)>& triangle,
                    const std::function<Colour(const Fragment&)>& shade) {
  const Panel panel = viewport.panel();
  DepthBuffer buffer(panel);
  for (std::size_t i = 0; i < count; ++i) {
    const ScreenTriangle projected(viewport, triangle(i));
    if (projected.is_drawable()) buffer.add(projected, static_cast<std::int32_t>(i));
  }
  for (int row = 0; row < panel.height; ++row) {
    for (int column = 0; column < panel.width; ++column) {
      Colour sum{};
      double covered = 0;
      for (int sample = 0; sample < square(kSamples); ++sample) {
        const int x = kSamples * column + sample % kSamples;
        const int y = kSamples * row + sample / kSamples;
        const std::int32_t seen = buffer.at(x, y).triangle;
        if (seen < 0) continue;
        sum += shade(ScreenTriangle(viewport, triangle(seen)).fragment(seen, x, y));
        ++covered;
      }
      if (covered == 0) continue;
      canvas.blend(panel.left + column, panel.top + row, sum / covered, covered / square(kSamples));
    }
  }
}

}  // namespace conformesh::drawing

// A software z-buffer, so that previews need no display and no GPU.
#pragma once

#include <array>
#include <cstddef>
#include <functional>

#include "preview/canvas.hpp"

namespace conformesh::drawing {

using Triangle = std::array<Vec3, 3>;

inline Vec3 interpolate(const Triangle& values, Vec3 weights) {
  return weights.x * values[0] + weights.y * values[1] + weights.z * values[2];
}

/// The parallel projection that fits a box into a panel: x right, y up and z towards the viewer.
class Viewport {
 public:
  Viewport(Panel panel, const Box& box);

  Panel panel() const { return panel_; }
  double pixels_per_unit() const { return scale_; }
  Vec2 pixel(Vec3 p) const {
    return panel_.centre() + scale_ * Vec2{p.x - centre_.x, centre_.y - p.y};
  }

 private:
  Panel panel_;
  Vec3 centre_;
  double scale_;
};

/// A visible point of a triangle.
struct Fragment {
  std::size_t triangle;
  Vec3 weights;         ///< Barycentric.
  Vec3 pixels_to_side;  ///< On the screen, to the side opposite each corner.
  bool from_behind;
};

/// Draws triangles 0 to count - 1 with hidden parts removed. One of zero area is left out.
void draw_triangles(Canvas& canvas, const Viewport& viewport, std::size_t count,
                    const std::function<Triangle(std::size_t)>& triangle,
                    const std::function<Colour(const Fragment&)>& shade);

}  // namespace conformesh::drawing

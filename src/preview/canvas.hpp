// A white picture to draw smooth-edged shapes on. Units are pixels, with y downward.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kernels/core/vec.hpp"

namespace conformesh::drawing {

/// sRGB, from 0 to 1.
using Colour = Vec3;
using Contour = std::vector<Vec2>;

inline constexpr Colour kWhite{1, 1, 1};
inline constexpr Colour kInk{0.12, 0.13, 0.16};
inline constexpr Colour kFaintInk{0.38, 0.4, 0.44};

inline Colour mix(Colour a, Colour b, double share_of_b) { return a + share_of_b * (b - a); }

struct Panel {
  int left, top, width, height;

  int right() const { return left + width; }
  int bottom() const { return top + height; }
  Vec2 centre() const { return {left + width / 2.0, top + height / 2.0}; }
};

class Canvas {
 public:
  Canvas(int width, int height);

  /// Pixels outside the picture are ignored.
  void blend(int x, int y, Colour colour, double opacity);

  /// Fills by the non-zero winding rule.
  void fill(const std::vector<Contour>& contours, Colour colour);
  void line(Vec2 from, Vec2 to, double width, Colour colour);
  void ring(Vec2 centre, double radius, double width, Colour colour);

  /// The bytes of a PNG file.
  std::string to_png() const;

 private:
  int width_, height_;
  std::vector<std::uint8_t> rgb_;
};

/// A regular polygon with a corner at the top. A negative radius reverses its direction.
Contour regular_polygon(Vec2 centre, double radius, int corners);

}  // namespace conformesh::drawing

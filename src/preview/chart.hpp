#pragma once

#include <optional>

#include "preview/lit_surface.hpp"
#include "preview/tiling.hpp"

namespace conformesh::drawing {

/// A result's map, face by face, with a coloured checkerboard laid out in its domain.
class Chart {
 public:
  /// The sphere is turned to face the viewer as `surface` does.
  Chart(const Result& result, const Triangles& triangles, const LitSurface& surface);

  /// A triangle's image, made whole where it crosses the cut of a surface with handles. Nothing if
  /// its component is not in the domain of the largest.
  std::optional<Triangle> image(std::size_t t) const;

  /// The colour at a fragment of the surface or of its image: a hue that tells the place in the
  /// domain, on every second square or throughout.
  Colour checkerboard(const Fragment& fragment) const;
  Colour tint(const Fragment& fragment) const;

  /// |mu| of the affine map of each triangle that has an image.
  std::vector<float> distortion() const;

  void draw(Canvas& canvas, Panel panel, const std::function<Colour(const Fragment&)>& shade) const;

  /// For a surface with handles: a fundamental domain's checkerboard, among pale copies.
  bool has_tiling() const { return tiling_.has_value(); }
  void draw_tiling(Canvas& canvas, Panel panel) const;

 private:
  void turn_sphere(const LitSurface& surface);
  void measure_extents();
  double typical_square() const;
  Vec2 squares(Vec3 p) const;
  Colour hue(Vec3 p) const;
  Colour chequer(Vec3 p) const;
  Colour tiled(Vec2 z) const;

  const Result& result_;
  const Triangles& triangles_;
  Domain domain_;
  Vec2 tau_{0, 1};
  Frame turn_ = frame_around({0, 0, 1});
  std::optional<Tiling> tiling_;
  double surface_size_ = 1;
  Box box_;            ///< Of the images.
  double square_ = 1;  ///< The side of a square, in the domain.
};

}  // namespace conformesh::drawing

#pragma once

#include "preview/triangles.hpp"

namespace conformesh::drawing {

/// A surface seen from a side that shows much of it, under studio light.
class LitSurface {
 public:
  LitSurface(const std::vector<Point>& points, const Triangles& triangles);

  /// In view coordinates: x right, y up, z towards the viewer.
  Triangle triangle(std::size_t t) const { return in_frame(view_, triangles_.at(points_, t)); }

  Colour light(Colour paint, const Fragment& fragment) const;

  void draw(Canvas& canvas, Panel panel, const std::function<Colour(const Fragment&)>& paint) const;

 private:
  const std::vector<Point>& points_;
  const Triangles& triangles_;
  Frame view_;
  std::vector<Vec3> normals_;
};

/// The brightness of paint that faces along a unit normal, in view coordinates.
double diffuse_light(Vec3 normal);

}  // namespace conformesh::drawing

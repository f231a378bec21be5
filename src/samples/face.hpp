#pragma once

#include <vector>

#include "kernels/core/vec.hpp"

namespace conformesh::samples {

/// A face as a height function: a dome with a rational bump for each feature.
class Face {
 public:
  static constexpr Vec2 kSemiAxes{0.75, 1};

  /// Subject 0 is the average; the others move and scale its features.
  explicit Face(int subject);

  Vec3 at(Vec2 p) const;
  Vec2 gradient(Vec2 p) const;
  std::vector<Vec3> landmarks() const;

 private:
  struct Feature {
    Vec2 centre;
    Vec2 radii;
    double height;

    Vec2 offset(Vec2 p) const { return {(p.x - centre.x) / radii.x, (p.y - centre.y) / radii.y}; }
  };

  void add_pair(const Feature& right);

  std::vector<Feature> features_;
  std::vector<Vec2> landmarks_;
};

}  // namespace conformesh::samples

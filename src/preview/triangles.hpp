#pragma once

#include "conformesh/mesh.hpp"
#include "preview/raster.hpp"

namespace conformesh::drawing {

inline Vec3 as_vector(const Point& p) { return {p[0], p[1], p[2]}; }

/// A result's faces as triangles: a quad gives two, each with the diagonal opposite corner 1.
class Triangles {
 public:
  explicit Triangles(const Result& result) : faces_(result.faces), quads_(result.face_size == 4) {}

  std::size_t count() const { return quads_ ? faces_.size() / 2 : faces_.size() / 3; }
  bool from_quads() const { return quads_; }

  std::array<std::int32_t, 3> vertices(std::size_t t) const {
    if (!quads_) return {faces_[3 * t], faces_[3 * t + 1], faces_[3 * t + 2]};
    return {faces_[2 * t], faces_[2 * t + 1], faces_[t % 2 == 0 ? 2 * t + 2 : 2 * t - 2]};
  }

  Triangle at(const std::vector<Point>& positions, std::size_t t) const {
    const auto [a, b, c] = vertices(t);
    return {as_vector(positions[a]), as_vector(positions[b]), as_vector(positions[c])};
  }

 private:
  const std::vector<std::int32_t>& faces_;
  bool quads_;
};

inline Vec3 normal_of(const Triangle& t) { return area_normal(t[0], t[1], t[2]); }
inline Vec3 centroid_of(const Triangle& t) { return (t[0] + t[1] + t[2]) / 3; }

/// Coordinates along the axes of a frame.
inline Vec3 in_frame(const Frame& frame, Vec3 p) {
  return {dot(p, frame.u), dot(p, frame.v), dot(p, frame.normal)};
}
inline Triangle in_frame(const Frame& frame, const Triangle& t) {
  return {in_frame(frame, t[0]), in_frame(frame, t[1]), in_frame(frame, t[2])};
}

/// The frame with this normal whose v points as nearly as it can along `up`.
inline Frame upright_frame(Vec3 normal, Vec3 up) {
  if (!(norm2(normal) > 0)) return frame_around({0, 0, 1});
  normal = normalized(normal);
  const Vec3 right = normalized(cross(up, normal));
  return norm2(right) > 0 ? Frame{right, cross(normal, right), normal} : frame_around(normal);
}

}  // namespace conformesh::drawing

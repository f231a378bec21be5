// The shape of a mesh and the distortion of its map, face by face.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/mesh/spatial_delaunay.hpp"

namespace conformesh::kernels {

struct FaceSums : Sum<8> {
  enum { area, inner_edges, non_delaunay, long_edges, angle, angle2, mu, folds };
};

/// A triangle's corners, each as the complex number whose argument is its angle.
struct CornerAngles {
  double sine;
  double cosine[3];

  CONFORMESH_HD CornerAngles(Vec3 a, Vec3 b, Vec3 c)
      : sine(norm(area_normal(a, b, c))),
        cosine{dot(b - a, c - a), dot(c - b, a - b), dot(a - c, b - c)} {}

  CONFORMESH_HD Vec2 operator[](int k) const { return {cosine[k], sine}; }
  CONFORMESH_HD double base2() const { return cosine[0] + cosine[1]; }
};

CONFORMESH_HD inline double angle_change(Vec2 before, Vec2 after) {
  if (norm2(after) == 0) after = {1, 0};
  const Vec2 turn = complex_product(after, conjugate(before));
  if (std::abs(turn.y) >= 0.1 * turn.x) return std::abs(std::atan2(turn.y, turn.x));
  const double t = std::abs(turn.y) / turn.x;
  return t * (1 - t * t * (1.0 / 3 - t * t * (1.0 / 5 - t * t * (1.0 / 7 - t * t * (1.0 / 9)))));
}

struct MeasureFaces {
  MeshSpans mesh;
  Span<const float> radii;
  Span<const Vec3> image;  ///< For each vertex, or with `per_corner` for each corner.
  bool per_corner;
  bool on_sphere;
  Span<float> mu;

  CONFORMESH_HD FaceSums operator()(Index f) const {
    FaceSums sums;
    Vec3 p[3], q[3];
    for (int k = 0; k < 3; ++k) {
      p[k] = mesh.points[mesh.corners[3 * f + k]];
      q[k] = image[per_corner ? 3 * f + k : mesh.corners[3 * f + k]];
    }
    const CornerAngles before(p[0], p[1], p[2]);
    const CornerAngles after(q[0], q[1], q[2]);
    for (int k = 0; k < 3; ++k) {
      const Index h = 3 * f + k;
      const int next = k == 2 ? 0 : k + 1;
      const Vec3 head = p[next];
      const double radius = greater(radii[mesh.tail(h)], radii[mesh.corners[3 * f + next]]);
      // The radii are rounded, and on a grid an edge may be exactly that long.
      sums.value[FaceSums::long_edges] += norm2(head - p[k]) > square(1.000001 * radius);
      const double change = angle_change(before[k], after[k]);
      sums.value[FaceSums::angle] += change;
      sums.value[FaceSums::angle2] += square(change);
      if (mesh.twins[h] < h) continue;
      sums.value[FaceSums::inner_edges] += 1;
      sums.value[FaceSums::non_delaunay] += opposite_angles_exceed_pi(
          p[k], head, p[3 - k - next], mesh.points[mesh.apex(mesh.twins[h])]);
    }
    // Each triangle is similar to (0, 1, w); these are the two w, times both squared bases.
    const Vec2 from = after.base2() * before[0];
    const Vec2 to = before.base2() * after[0];
    const double norm_of_mu = std::sqrt(norm2(to - from) / norm2(to - conjugate(from)));
    sums.value[FaceSums::mu] = norm_of_mu <= 1 ? norm_of_mu : 1;
    mu[f] = static_cast<float>(sums.value[FaceSums::mu]);
    sums.value[FaceSums::area] = 0.5 * before.sine;
    sums.value[FaceSums::folds] =
        !(dot(area_normal(q[0], q[1], q[2]), on_sphere ? q[0] : Vec3{0, 0, 1}) > 0);
    return sums;
  }
};
CONFORMESH_KERNEL(MeasureFaces);

}  // namespace conformesh::kernels

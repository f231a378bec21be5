// Flags the edges and faces of an image that floating point cannot prove Delaunay and unfolded.
// The image is in the plane (Vec2) or on the unit sphere (Vec3).
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/mesh/predicate_filters.hpp"

namespace conformesh::kernels {

CONFORMESH_HD inline bool surely_unfolded(Vec2 a, Vec2 b, Vec2 c) {
  return orient2d_filter(a, b, c) > 0;
}
CONFORMESH_HD inline bool surely_unfolded(Vec3 a, Vec3 b, Vec3 c) {
  return orient3d_filter(a, b, c, {0, 0, 0}) < 0;
}
CONFORMESH_HD inline bool surely_outside_circle(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return incircle_filter(a, b, c, d) < 0;
}
CONFORMESH_HD inline bool surely_outside_circle(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  return orient3d_filter(a, b, c, d) < 0;
}

template <class Image>
struct CertifyDelaunay {
  MeshSpans mesh;
  Span<const Image> image;
  Span<std::uint8_t> suspect;

  CONFORMESH_HD void operator()(Index h) const {
    const Index g = mesh.twins[h];
    if (g < h) {
      suspect[h] = 0;
      return;
    }
    const Image a = image[mesh.tail(h)];
    const Image b = image[mesh.head(h)];
    const Image c = image[mesh.apex(h)];
    const Image d = image[mesh.apex(g)];
    suspect[h] = !(surely_outside_circle(a, b, c, d) && surely_unfolded(a, b, c) &&
                   surely_unfolded(b, a, d));
  }
};
CONFORMESH_KERNEL(CertifyDelaunay<Vec2>);
CONFORMESH_KERNEL(CertifyDelaunay<Vec3>);

template <class Image>
struct CertifyUnfolded {
  Span<const Index> corners;
  Span<const Image> image;
  Span<std::uint8_t> suspect;

  CONFORMESH_HD void operator()(Index f) const {
    suspect[f] = !surely_unfolded(image[corners[3 * f]], image[corners[3 * f + 1]],
                                  image[corners[3 * f + 2]]);
  }
};
CONFORMESH_KERNEL(CertifyUnfolded<Vec2>);
CONFORMESH_KERNEL(CertifyUnfolded<Vec3>);

}  // namespace conformesh::kernels

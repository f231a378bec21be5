// Moebius maps of the unit sphere, and the handedness of a map onto it.
#pragma once

#include "kernels/cloud/ring.hpp"
#include "kernels/core/reduction.hpp"

namespace conformesh::kernels {

/// Applies the Moebius map that takes the centre of the ball to `shift` without turning it.
/// Returns the sums of x, y, z, xx, yy, xy, xz and yz.
struct ShiftOnSphere {
  Vec3 shift;
  Span<Vec3> image;

  CONFORMESH_HD Sum<8> operator()(Index i) const {
    const Vec3 away = image[i] + shift;
    const Vec3 moved = ((1 - norm2(shift)) / norm2(away)) * away + shift;
    const Vec3 p = (1.5 - 0.5 * norm2(moved)) * moved;
    image[i] = p;
    return {{p.x, p.y, p.z, p.x * p.x, p.y * p.y, p.x * p.y, p.x * p.z, p.y * p.z}};
  }
};
CONFORMESH_KERNEL(ShiftOnSphere);

struct MirrorSphere {
  Span<Vec3> image;
  CONFORMESH_HD void operator()(Index i) const { image[i].x = -image[i].x; }
};
CONFORMESH_KERNEL(MirrorSphere);

/// Six times the signed volume that the image of a mesh encloses.
struct SumImageVolume {
  Span<const Index> corners;
  Span<const Vec3> image;

  CONFORMESH_HD Sum<1> operator()(Index f) const {
    const Vec3 a = image[corners[3 * f]];
    return {{dot(a, area_normal(a, image[corners[3 * f + 1]], image[corners[3 * f + 2]]))}};
  }
};
CONFORMESH_KERNEL(SumImageVolume);

/// A multiple of the volume that the points enclose, with each star wound as its image is.
struct SumStarVolume {
  Span<const Vec3> points;
  Span<const Ring> rings;
  Span<const Vec3> image;

  CONFORMESH_HD Sum<1> operator()(Index i) const {
    const Ring& ring = rings[i];
    Vec3 normal{0, 0, 0};
    Vec3 image_normal{0, 0, 0};
    for (int slot = 0; slot < ring.size; ++slot) {
      const Index j = ring.neighbour[slot];
      const Index k = ring.after(slot);
      if (j == kNone || k == kNone) continue;
      normal += area_normal(points[i], points[j], points[k]);
      image_normal += area_normal(image[i], image[j], image[k]);
    }
    const double winding = dot(image_normal, image[i]);
    const double volume = dot(normal, points[i] - points[0]);
    return {{winding > 0 ? volume : winding < 0 ? -volume : 0}};
  }
};
CONFORMESH_KERNEL(SumStarVolume);

}  // namespace conformesh::kernels

// The triangles that can be trusted without a second look: those that all three of their corners'
// stars name, where the surface is one smooth sheet.
#pragma once

#include "kernels/cloud/calm.hpp"

namespace conformesh {

/// Whether a and b follow each other in the ring, in either order.
CONFORMESH_HD inline bool names_triangle(const Ring& ring, Index a, Index b) {
  const int slot = ring.find(a);
  return slot >= 0 && (ring.after(slot) == b || ring.before(slot) == b);
}

CONFORMESH_HD inline double circumradius2(Vec3 a, Vec3 b, Vec3 c) {
  return norm2(b - a) * norm2(c - b) * norm2(a - c) / (4 * norm2(area_normal(a, b, c)));
}

namespace kernels {

struct FlagCalmPoints {
  Span<const Vec3> points;
  StarSpans stars;
  Span<std::uint8_t> calm;

  CONFORMESH_HD void operator()(Index i) const { calm[i] = is_calm(points, stars, i); }
};
CONFORMESH_KERNEL(FlagCalmPoints);

/// Marks the trusted triangles, each in the ring of its lowest corner.
struct MarkAgreedFaces {
  /// A wider empty circle, in neighbourhood radii, may be a hole.
  static constexpr double kWidestCircle = 0.7;
  Span<const Vec3> points;
  StarSpans stars;
  Span<const std::uint8_t> calm;
  Span<std::uint16_t> slots;
  Span<Index> counts;

  CONFORMESH_HD void operator()(Index i) const {
    const Ring& ring = stars.rings[i];
    std::uint16_t marked = 0;
    Index count = 0;
    for (int slot = 0; slot < ring.size && calm[i] != 0; ++slot) {
      const Index j = ring.neighbour[slot];
      const Index k = ring.after(slot);
      if (lesser(j, k) < i || (calm[j] & calm[k]) == 0) continue;
      if (!turns_alike(i, j, k) || !turns_alike(i, k, j, true)) continue;
      const double reach = lesser(stars.reaches[i], lesser(stars.reaches[j], stars.reaches[k]));
      if (!(circumradius2(points[i], points[j], points[k]) <= square(kWidestCircle * reach)))
        continue;
      marked |= 1U << slot;
      ++count;
    }
    slots[i] = marked;
    counts[i] = count;
  }

  /// Whether j's ring names the triangle, turning the way that the two normals imply.
  CONFORMESH_HD bool turns_alike(Index i, Index j, Index k, bool reversed = false) const {
    const Ring& ring = stars.rings[j];
    const int slot = ring.find(i);
    const bool opposed = dot(stars.normals[i], stars.normals[j]) < 0;
    return slot >= 0 && (opposed != reversed ? ring.after(slot) : ring.before(slot)) == k;
  }
};
CONFORMESH_KERNEL(MarkAgreedFaces);

struct EmitAgreedFaces {
  Span<const Ring> rings;
  Span<const std::uint16_t> slots;
  Span<const Index> offsets;
  Span<Index> corners;

  CONFORMESH_HD void operator()(Index i) const {
    Index h = 3 * offsets[i];
    for (int slot = 0; slots[i] >> slot != 0; ++slot) {
      if ((slots[i] >> slot & 1) == 0) continue;
      corners[h++] = i;
      corners[h++] = rings[i].neighbour[slot];
      corners[h++] = rings[i].after(slot);
    }
  }
};
CONFORMESH_KERNEL(EmitAgreedFaces);

}  // namespace kernels
}  // namespace conformesh

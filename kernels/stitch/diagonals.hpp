// On a saddle, the stars of four nearly co-circular points can each leave out the opposite one, and
// so agree on a quadrilateral but on no triangle. On a grid along the saddle's level directions, as
// on a twisted ribbon, every cell is such a one. It is given the diagonal from its lowest corner.
#pragma once

#include "kernels/core/atomic.hpp"
#include "kernels/stitch/agreement.hpp"

namespace conformesh::kernels {

struct EmptyQuads {
  /// Between the normals at opposite corners. Round a sharper bend, the diagonal matters.
  static constexpr double kLeastCosine = 0.9;
  StarSpans stars;

  /// The point that belongs after this slot of i's ring, or kNone.
  CONFORMESH_HD Index missing_after(Index i, int slot) const {
    const Ring& ring = stars.rings[i];
    const Index j = ring.neighbour[slot];
    const Index k = ring.after(slot);
    if (j == kNone || k == kNone || j == k) return kNone;
    const Ring& beside = stars.rings[j];
    if (beside.find(k) >= 0) return kNone;
    const int back = beside.find(i);
    for (int side = 0; side < 2 && back >= 0; ++side) {
      const Index far = side == 0 ? beside.before(back) : beside.after(back);
      if (far == kNone || lesser(i, far) > lesser(j, k) || ring.find(far) >= 0) continue;
      if (names_triangle(stars.rings[k], i, far) && names_triangle(stars.rings[far], j, k) &&
          are_level(i, far) && are_level(j, k)) {
        return far;
      }
    }
    return kNone;
  }

  CONFORMESH_HD bool are_level(Index a, Index b) const {
    return std::abs(dot(stars.normals[a], stars.normals[b])) > kLeastCosine;
  }
};

/// Looks at each quadrilateral from its lowest corner alone, which is a third of the work.
struct FlagDiagonalStarts {
  EmptyQuads quads;
  Span<std::uint8_t> flags;

  CONFORMESH_HD void operator()(Index i) const {
    const Ring& ring = quads.stars.rings[i];
    bool any = false;
    for (int slot = 0; slot < ring.size; ++slot) {
      any |= lesser(ring.neighbour[slot], ring.after(slot)) > i && quads.missing_after(i, slot) > i;
    }
    flags[i] = any;
  }
};
CONFORMESH_KERNEL(FlagDiagonalStarts);

struct FlagDiagonalEnds {
  EmptyQuads quads;
  Span<const Index> starts;
  Span<std::uint8_t> flags;

  CONFORMESH_HD void operator()(Index item) const {
    for (int slot = 0; slot < quads.stars.rings[starts[item]].size; ++slot) {
      const Index far = quads.missing_after(starts[item], slot);
      if (far != kNone) raise_flag(flags[far]);
    }
  }
};
CONFORMESH_KERNEL(FlagDiagonalEnds);

struct AddDiagonals {
  EmptyQuads quads;
  Span<const Index> points;
  Span<Ring> rings;  ///< One for each of `points`.

  CONFORMESH_HD void operator()(Index item) const {
    const Ring& old = quads.stars.rings[points[item]];
    Ring ring{};
    for (int slot = 0; slot < old.size; ++slot) {
      ring.neighbour[ring.size++] = old.neighbour[slot];
      const Index far = quads.missing_after(points[item], slot);
      const bool has_room = ring.size + old.size - slot <= kMaxRing;
      if (far != kNone && has_room && ring.find(far) < 0) ring.neighbour[ring.size++] = far;
    }
    rings[item] = ring;
  }
};
CONFORMESH_KERNEL(AddDiagonals);

}  // namespace conformesh::kernels

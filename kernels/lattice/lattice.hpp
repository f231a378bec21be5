// The storage of a sparse cubic lattice. Each row along x is cut into chunks of 32 sites, and a
// chunk that holds any vertex has a key and a bit mask. Vertices are numbered by z, then y, then x.
#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

inline constexpr int kChunkSites = 32;

struct Site {
  Index x, y, z;
};

/// In the order of the neighbours' numbers.
enum Direction { kMinusZ, kMinusY, kMinusX, kPlusX, kPlusY, kPlusZ, kDirections };

CONFORMESH_HD inline int count_bits(std::uint32_t bits) {
  bits -= (bits >> 1) & 0x55555555U;
  bits = (bits & 0x33333333U) + ((bits >> 2) & 0x33333333U);
  return static_cast<int>((((bits + (bits >> 4)) & 0x0f0f0f0fU) * 0x01010101U) >> 24);
}

/// The full grid, which has an empty margin around every vertex.
struct SiteGrid {
  Vec3 origin;
  double cell;
  std::uint64_t chunks_per_row;
  std::uint64_t rows_per_layer;

  CONFORMESH_HD Vec3 in_cells(Vec3 p) const { return (p - origin) / cell; }
  CONFORMESH_HD Vec3 position(Site s) const {
    return origin + cell * Vec3{1.0 * s.x, 1.0 * s.y, 1.0 * s.z};
  }
  CONFORMESH_HD std::uint64_t key(Site s) const {
    return (s.z * rows_per_layer + s.y) * chunks_per_row + s.x / kChunkSites;
  }
  CONFORMESH_HD Site first_site(std::uint64_t chunk) const {
    const std::uint64_t row = chunk / chunks_per_row;
    return {static_cast<Index>(chunk % chunks_per_row) * kChunkSites,
            static_cast<Index>(row % rows_per_layer), static_cast<Index>(row / rows_per_layer)};
  }
};

struct LatticeSpans {
  SiteGrid grid;
  Span<const std::uint64_t> keys;  ///< Ascending.
  Span<const std::uint32_t> masks;
  Span<const Index> first_vertex;  ///< Of each chunk.
  Span<const Site> sites;
  Span<const Index> neighbours;  ///< kDirections for each vertex; kNone where there is none.

  CONFORMESH_HD Index neighbour(Index vertex, int direction) const {
    return vertex == kNone ? kNone : neighbours[std::int64_t{vertex} * kDirections + direction];
  }

  /// The vertex at a site, or kNone.
  CONFORMESH_HD Index find(Site site) const {
    const std::uint64_t key = grid.key(site);
    std::int64_t chunk = 0;
    for (std::int64_t count = keys.size; count > 1; count -= count / 2) {
      chunk += keys[chunk + count / 2] <= key ? count / 2 : 0;
    }
    const std::uint32_t bit = 1U << (site.x % kChunkSites);
    if (keys[chunk] != key || (masks[chunk] & bit) == 0) return kNone;
    return first_vertex[chunk] + count_bits(masks[chunk] & (bit - 1));
  }

  /// Calls visit(vertex, trilinear weight) for the corners of the cell of p, a point of the set
  /// that the lattice was built around. All eight exist if epsilon is at least sqrt(3) cells.
  template <class Visit>
  CONFORMESH_HD void for_each_corner(Vec3 p, const Visit& visit) const {
    const Vec3 at = grid.in_cells(p);
    const Site low{static_cast<Index>(at.x), static_cast<Index>(at.y), static_cast<Index>(at.z)};
    for (int corner = 0; corner < 8; ++corner) {
      const Site site{low.x + corner % 2, low.y + corner / 2 % 2, low.z + corner / 4};
      const Index vertex = find(site);
      if (vertex == kNone) continue;
      visit(vertex, (1 - std::abs(at.x - site.x)) * (1 - std::abs(at.y - site.y)) *
                        (1 - std::abs(at.z - site.z)));
    }
  }
};

}  // namespace conformesh

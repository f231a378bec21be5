// Builds a lattice: every point lists the chunks that its ball touches, a sort brings equal chunks
// together, and their masks are merged.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/lattice/lattice.hpp"

namespace conformesh::kernels {

/// Counts each point's chunks into `offsets` while `keys` is empty; lists them otherwise.
struct CoverBalls {
  SiteGrid grid;
  Span<const Vec3> points;
  double radius;  ///< In cells.
  Span<Index> offsets;
  Span<std::uint64_t> keys;
  Span<std::uint32_t> masks;

  CONFORMESH_HD void operator()(Index i) const {
    const Vec3 centre = grid.in_cells(points[i]);
    Index slot = keys.empty() ? 0 : offsets[i];
    for (Index z = above(centre.z - radius); z <= centre.z + radius; ++z) {
      for (Index y = above(centre.y - radius); y <= centre.y + radius; ++y) {
        const double half_width2 = square(radius) - square(z - centre.z) - square(y - centre.y);
        if (half_width2 <= 0) continue;
        const double half_width = std::sqrt(half_width2);
        const Index end = above(centre.x + half_width);
        for (Index x = above(centre.x - half_width); x < end; ++slot) {
          const Index count = lesser(end - x, kChunkSites - x % kChunkSites);
          if (!keys.empty()) {
            keys[slot] = grid.key({x, y, z});
            masks[slot] = (~0U >> (kChunkSites - count)) << (x % kChunkSites);
          }
          x += count;
        }
      }
    }
    if (keys.empty()) offsets[i] = slot;
  }

  CONFORMESH_HD static Index above(double positive) { return static_cast<Index>(positive) + 1; }
};
CONFORMESH_KERNEL(CoverBalls);

struct FlagNewChunks {
  Span<const std::uint64_t> keys;
  Span<std::uint8_t> flags;
  CONFORMESH_HD void operator()(Index k) const { flags[k] = k == 0 || keys[k] != keys[k - 1]; }
};
CONFORMESH_KERNEL(FlagNewChunks);

struct MergeChunks {
  Span<const Index> starts;
  Span<const std::uint32_t> parts;
  Span<std::uint32_t> masks;
  Span<Index> counts;

  CONFORMESH_HD void operator()(Index chunk) const {
    const std::int64_t end = chunk + 1 < starts.size ? starts[chunk + 1] : parts.size;
    std::uint32_t mask = 0;
    for (Index k = starts[chunk]; k < end; ++k) mask |= parts[k];
    masks[chunk] = mask;
    counts[chunk] = count_bits(mask);
  }
};
CONFORMESH_KERNEL(MergeChunks);

struct ListSites {
  LatticeSpans lattice;
  Span<Site> sites;

  CONFORMESH_HD void operator()(Index chunk) const {
    Site site = lattice.grid.first_site(lattice.keys[chunk]);
    Index vertex = lattice.first_vertex[chunk];
    for (std::uint32_t mask = lattice.masks[chunk]; mask != 0; mask >>= 1, ++site.x) {
      if ((mask & 1) != 0) sites[vertex++] = site;
    }
  }
};
CONFORMESH_KERNEL(ListSites);

/// Each vertex looks in the three positive directions, and tells whom it finds.
struct LinkSites {
  LatticeSpans lattice;
  Span<Index> neighbours;

  CONFORMESH_HD void operator()(Index v) const {
    const Site s = lattice.sites[v];
    link(v, kPlusX, {s.x + 1, s.y, s.z});
    link(v, kPlusY, {s.x, s.y + 1, s.z});
    link(v, kPlusZ, {s.x, s.y, s.z + 1});
  }

  CONFORMESH_HD void link(std::int64_t v, int direction, Site site) const {
    const Index other = lattice.find(site);
    if (other == kNone) return;
    neighbours[v * kDirections + direction] = other;
    neighbours[std::int64_t{other} * kDirections + kPlusZ - direction] = static_cast<Index>(v);
  }
};
CONFORMESH_KERNEL(LinkSites);

struct SitePositions {
  LatticeSpans lattice;
  Span<Vec3> positions;

  CONFORMESH_HD void operator()(Index v) const {
    positions[v] = lattice.grid.position(lattice.sites[v]);
  }
};
CONFORMESH_KERNEL(SitePositions);

/// Vertices - edges + squares - cubes, each counted at its lowest corner.
struct EulerCharacteristic {
  LatticeSpans lattice;

  CONFORMESH_HD Sum<1> operator()(Index v) const {
    const Index x = lattice.neighbour(v, kPlusX);
    const Index y = lattice.neighbour(v, kPlusY);
    const Index z = lattice.neighbour(v, kPlusZ);
    const int edges = (x != kNone) + (y != kNone) + (z != kNone);
    const int squares = has_square(v, kPlusX, kPlusY) + has_square(v, kPlusY, kPlusZ) +
                        has_square(v, kPlusZ, kPlusX);
    const int cubes = has_square(v, kPlusX, kPlusY) && has_square(z, kPlusX, kPlusY);
    return {{1.0 - edges + squares - cubes}};
  }

  CONFORMESH_HD bool has_square(Index v, int first, int second) const {
    return lattice.neighbour(v, second) != kNone &&
           lattice.neighbour(lattice.neighbour(v, first), second) != kNone;
  }
};
CONFORMESH_KERNEL(EulerCharacteristic);

}  // namespace conformesh::kernels

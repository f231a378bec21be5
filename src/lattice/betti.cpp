// Components and cavities are counted; tunnels follow from the Euler characteristic. By Alexander
// duality a cavity is a bounded component of the empty sites, joined across faces, edges and
// corners. They are handled as the gaps in each row, so the cost does not grow with the volume.
#include "lattice/betti.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "kernels/lattice/build.hpp"

namespace conformesh {
namespace {

class Partition {
 public:
  explicit Partition(std::size_t size) : parent_(size), parts_(static_cast<int>(size)) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  int parts() const { return parts_; }

  void unite(Index a, Index b) {
    a = root(a);
    b = root(b);
    if (a == b) return;
    parent_[std::max(a, b)] = std::min(a, b);
    --parts_;
  }

 private:
  Index root(Index i) {
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }

  std::vector<Index> parent_;
  int parts_;
};

/// The empty sites strictly between two values of x.
struct Gap {
  Index after, before;
  Index space;  ///< 0 is the outside.
};

struct GapRow {
  std::pair<Index, Index> zy;
  std::size_t begin, end;  ///< Its gaps, from minus to plus infinity.
};

struct Gaps {
  std::vector<GapRow> rows;
  std::vector<Gap> gaps;
  Index spaces = 1;
};

Gaps find_gaps(std::span<const Site> sites) {
  constexpr Index kFar = std::numeric_limits<Index>::max();
  Gaps found;
  for (std::size_t v = 0; v < sites.size();) {
    GapRow row{{sites[v].z, sites[v].y}, found.gaps.size(), 0};
    found.gaps.push_back({-kFar, sites[v].x, 0});
    for (++v; v < sites.size() && std::pair(sites[v].z, sites[v].y) == row.zy; ++v) {
      if (sites[v].x > sites[v - 1].x + 1) {
        found.gaps.push_back({sites[v - 1].x, sites[v].x, found.spaces++});
      }
    }
    found.gaps.push_back({sites[v - 1].x, kFar, 0});
    row.end = found.gaps.size();
    found.rows.push_back(row);
  }
  return found;
}

/// Unites the bounded gaps of a row with the gaps of another that they touch, even diagonally.
void join_rows(const std::vector<Gap>& gaps, GapRow row, GapRow other, Partition& spaces) {
  std::size_t first = other.begin;
  for (std::size_t i = row.begin + 1; i + 1 < row.end; ++i) {
    while (gaps[first].before <= gaps[i].after) ++first;
    for (std::size_t j = first; j < other.end && gaps[j].after < gaps[i].before; ++j) {
      spaces.unite(gaps[i].space, gaps[j].space);
    }
  }
}

int count_cavities(std::span<const Site> sites) {
  const Gaps found = find_gaps(sites);
  Partition spaces(found.spaces);
  for (const GapRow& row : found.rows) {
    for (int side = 0; side < 9; ++side) {
      const std::pair zy(row.zy.first + side / 3 - 1, row.zy.second + side % 3 - 1);
      if (zy == row.zy) continue;
      const auto other = std::ranges::lower_bound(found.rows, zy, {}, &GapRow::zy);
      if (other != found.rows.end() && other->zy == zy) {
        join_rows(found.gaps, row, *other, spaces);
      } else {
        for (std::size_t i = row.begin; i < row.end; ++i) spaces.unite(found.gaps[i].space, 0);
      }
    }
  }
  return spaces.parts() - 1;
}

int count_lattice_components(std::span<const Index> neighbours) {
  Partition vertices(neighbours.size() / kDirections);
  for (std::size_t v = 0; v < neighbours.size() / kDirections; ++v) {
    for (const int direction : {kMinusX, kMinusY, kMinusZ}) {
      const Index other = neighbours[v * kDirections + direction];
      if (other != kNone) vertices.unite(static_cast<Index>(v), other);
    }
  }
  return vertices.parts();
}

}  // namespace

Betti betti_numbers(Device& device, const Lattice& lattice) {
  const LatticeSpans spans = lattice.spans();
  const double euler =
      reduce(device, lattice.vertex_count(), kernels::EulerCharacteristic{spans}).value[0];
  const int components = count_lattice_components(HostView(device, spans.neighbours).span());
  const int cavities = count_cavities(HostView(device, spans.sites).span());
  return {components, components + cavities - static_cast<int>(euler), cavities};
}

}  // namespace conformesh

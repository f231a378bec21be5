// Splitting a cell stamps its depth on its corners: all of a triangle's, the two even ones of a
// quad. A cell with a deeper stamp on any corner is split too, so that sizes change gradually.
//
// Triangles then close as in red-green refinement (Bank, Sherman and Weiser 1983): one with two
// midpoints on its edges is split, and one with a single midpoint is halved in the output.
//
// Quads close with the templates of Schneiders' 2-refinement (1996). Every edge has one even end,
// and is halved exactly if that end is stamped. So a quad with two stamped corners is split, and
// one with a single stamped corner becomes three quads in the output. The parts of a split quad
// have the old corners and its middle as their even vertices.
#include "remesh/subdivision.hpp"

#include <algorithm>

namespace conformesh {
namespace {

/// Cells this deep are only some hundred roundings wide.
constexpr int kDeepest = 42;

std::uint64_t edge_key(Index a, Index b) {
  return static_cast<std::uint64_t>(std::min(a, b)) << 32 |
         static_cast<std::uint64_t>(std::max(a, b));
}

}  // namespace

Subdivision::Subdivision(Job& job, const Tiling& base, MapSpace space)
    : job_(job),
      space_(space),
      size_(base.face_size),
      tiles_(base.face_count()),
      places_(base.places),
      split_depths_(places_.size(), -1) {
  for (std::size_t t = 0; t < tiles_.size(); ++t) {
    std::copy_n(&base.faces[t * size_], size_, tiles_[t].corners.begin());
  }
}

std::array<Vec3, 4> Subdivision::places_of(const Tile& tile) const {
  std::array<Vec3, 4> places{};
  for (int k = 0; k < size_; ++k) places[k] = places_[tile.corners[k]];
  return places;
}

Index Subdivision::add_vertex(Vec3 place) {
  places_.push_back(place);
  split_depths_.push_back(-1);
  return static_cast<Index>(places_.size()) - 1;
}

Index Subdivision::find_midpoint(const Tile& tile, int edge) const {
  const auto entry =
      midpoints_.find(edge_key(tile.corners[edge], tile.corners[(edge + 1) % size_]));
  return entry == midpoints_.end() ? kNone : entry->second;
}

Index Subdivision::make_midpoint(const Tile& tile, int edge) {
  const Index from = tile.corners[edge];
  const Index to = tile.corners[(edge + 1) % size_];
  const auto [entry, is_new] = midpoints_.try_emplace(edge_key(from, to));
  const Vec3 ends[] = {places_[from], places_[to]};
  if (is_new) entry->second = add_vertex(space_.middle(ends, 2));
  return entry->second;
}

void Subdivision::split(std::size_t number) {
  if (number % 4096 == 0) job_.poll();
  const Tile tile = tiles_[number];
  const auto depth = static_cast<std::int8_t>(tile.depth + 1);
  std::array<Index, 4> mid{};
  for (int k = 0; k < size_; ++k) {
    mid[k] = make_midpoint(tile, k);
    std::int8_t& stamp = split_depths_[tile.corners[k]];
    if (size_ == 3 || k % 2 == 0) stamp = std::max(stamp, tile.depth);
  }
  if (size_ == 3) {
    tiles_[number] = {mid, depth};
    for (int k = 0; k < 3; ++k)
      tiles_.push_back({{tile.corners[k], mid[k], mid[(k + 2) % 3]}, depth});
    return;
  }
  const Index middle = add_vertex(space_.middle(places_of(tile).data(), 4));
  tiles_[number] = {{tile.corners[0], mid[0], middle, mid[3]}, depth};
  for (int k = 1; k < 4; ++k)
    tiles_.push_back({{tile.corners[k], mid[k], middle, mid[k - 1]}, depth});
}

bool Subdivision::is_crowded(const Tile& tile) const {
  int stamped = 0;
  for (int k = 0; k < size_; ++k) {
    if (split_depths_[tile.corners[k]] > tile.depth) return true;
    stamped += split_depths_[tile.corners[k]] == tile.depth;
  }
  if (size_ == 4) return stamped == 2;
  if (stamped < 3) return false;
  int halved = 0;
  for (int k = 0; k < 3; ++k) halved += find_midpoint(tile, k) != kNone;
  return halved >= 2;
}

void Subdivision::balance() {
  for (std::size_t before = 0; before != tiles_.size();) {
    before = tiles_.size();
    for (std::size_t t = 0; t < tiles_.size(); ++t) {
      while (is_crowded(tiles_[t])) split(t);
    }
  }
}

void Subdivision::split_to_depth(int depth) {
  for (std::size_t t = 0; t < tiles_.size(); ++t) {
    while (tiles_[t].depth < depth) split(t);
  }
  balance();
}

// The parts of a narrow cell are narrow, so balancing can wait until the end.
void Subdivision::split_while(Criterion too_wide, std::size_t most_cells) {
  for (Tile& tile : tiles_) tile.narrow = false;
  while (tiles_.size() <= most_cells) {
    job_.poll();
    std::vector<std::size_t> asked;
    CellPlaces places{size_};
    for (std::size_t t = 0; t < tiles_.size(); ++t) {
      if (tiles_[t].narrow || tiles_[t].depth >= kDeepest) continue;
      const std::array<Vec3, 4> corners = places_of(tiles_[t]);
      places.corners.insert(places.corners.end(), corners.begin(), corners.begin() + size_);
      places.middles.push_back(space_.middle(corners.data(), size_));
      asked.push_back(t);
    }
    if (asked.empty()) break;
    const std::vector<std::uint8_t> wide = too_wide(places);
    for (std::size_t k = 0; k < asked.size(); ++k) {
      tiles_[asked[k]].narrow = true;
      if (wide[k]) split(asked[k]);
    }
  }
  balance();
}

void Subdivision::close_triangle(const Tile& tile, Tiling& tiling) const {
  for (int k = 0; k < 3; ++k) {
    if (split_depths_[tile.corners[k]] < tile.depth) continue;
    const Index mid = find_midpoint(tile, k);
    if (mid == kNone) continue;
    const Index apex = tile.corners[(k + 2) % 3];
    tiling.faces.insert(tiling.faces.end(),
                        {tile.corners[k], mid, apex, mid, tile.corners[(k + 1) % 3], apex});
    return;
  }
  tiling.faces.insert(tiling.faces.end(), tile.corners.begin(), tile.corners.begin() + 3);
}

void Subdivision::close_quad(Tile tile, Tiling& tiling, Midpoints& extra_midpoints) const {
  if (split_depths_[tile.corners[2]] == tile.depth) {
    std::rotate(tile.corners.begin(), &tile.corners[2], tile.corners.end());
  }
  const auto [a, b, c, d] = tile.corners;
  if (split_depths_[a] < tile.depth) {
    tiling.faces.insert(tiling.faces.end(), {a, b, c, d});
    return;
  }
  const auto add_place = [&](const Vec3* around, int count) {
    tiling.places.push_back(space_.middle(around, count));
    return static_cast<Index>(tiling.places.size()) - 1;
  };
  // An edge between two quads like this one has no midpoint yet.
  const auto midpoint = [&](int edge) {
    if (const Index known = find_midpoint(tile, edge); known != kNone) return known;
    const Index from = tile.corners[edge];
    const Index to = tile.corners[(edge + 1) % 4];
    const auto [entry, is_new] = extra_midpoints.try_emplace(edge_key(from, to));
    if (is_new) entry->second = add_place(std::array{places_[from], places_[to]}.data(), 2);
    return entry->second;
  };
  const Index ab = midpoint(0);
  const Index da = midpoint(3);
  const Index middle = add_place(places_of(tile).data(), 4);
  tiling.faces.insert(tiling.faces.end(), {a, ab, middle, da, b, c, middle, ab, d, da, middle, c});
}

Tiling Subdivision::conforming() const {
  Tiling tiling{size_, places_, {}};
  Midpoints extra_midpoints;
  for (const Tile& tile : tiles_) {
    size_ == 3 ? close_triangle(tile, tiling) : close_quad(tile, tiling, extra_midpoints);
  }
  return tiling;
}

}  // namespace conformesh

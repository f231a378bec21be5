#include "kernels/cpu/tile_search.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/cpu/clones.hpp"

namespace conformesh::cpu {
namespace {

constexpr int kTilePoints = 24;
constexpr int kBlock = 32;
constexpr int kMaxBlocks = 24;
constexpr int kMaxPicked = 96;

/// Every point within `radius` of a tile, padded to whole blocks with points at infinity.
struct Candidates {
  static constexpr int kCapacity = kMaxBlocks * kBlock;
  alignas(64) double x[kCapacity + kBlock], y[kCapacity + kBlock], z[kCapacity + kBlock];
  Index point[kCapacity + kBlock];
  int blocks = 0;  ///< 0 if there are too many.
  double radius2 = 0;
};

CONFORMESH_DISPATCHED
void collect(const TreeSpans& tree, Index home, const Box& tile, Candidates& out) {
  const double radius2 = out.radius2;
  int count = 0;
  tree.for_each_leaf(
      home,
      [&](const Box& box) { return box.distance2(tile) <= radius2 && count <= out.kCapacity; },
      [&](Index leaf) {
        const Index first = leaf * kLeafSize;
        const int size = tree.leaf_end(leaf) - first;
        const Vec3* points = &tree.points[first];
        std::int64_t near[kLeafSize];
        for (int j = 0; j < size; ++j) near[j] = tile.distance2({points[j], points[j]}) <= radius2;
        for (int j = 0; j < size; ++j) {
          out.point[count] = first + j;
          count += static_cast<int>(near[j]);
        }
      });
  out.blocks = count > out.kCapacity ? 0 : (count + kBlock - 1) / kBlock;
  for (int j = 0; j < out.blocks * kBlock; ++j) {
    const Vec3 p = j < count ? tree.points[out.point[j]] : Vec3{HUGE_VAL, 0, 0};
    out.x[j] = p.x;
    out.y[j] = p.y;
    out.z[j] = p.z;
  }
}

/// Rounding to float keeps the order of distances, so a threshold on floats selects exactly the
/// nearest few.
struct Distances {
  alignas(64) double exact[Candidates::kCapacity];
  alignas(64) float rounded[Candidates::kCapacity];
  std::uint32_t within[kMaxBlocks];

  int mark_within(int blocks, float threshold) {
    int count = 0;
    for (int b = 0; b < blocks; ++b) {
      std::uint32_t mask = 0;
      for (unsigned j = 0; j < kBlock; ++j) {
        mask |= static_cast<std::uint32_t>(rounded[b * kBlock + j] < threshold) << j;
      }
      within[b] = mask;
      count += std::popcount(mask);
    }
    return count;
  }
};

/// Sorts by counting, for each key, the smaller ones. Fails if two keys are equal.
template <int Width>
bool rank_sort(const Neighbour* items, float* keys, int count, Neighbour* sorted) {
  alignas(64) int rank[Width] = {};
  for (int j = 0; j < count; ++j) {
#pragma GCC unroll 1
    for (int i = 0; i < Width; ++i) rank[i] += keys[j] < keys[i] ? 1 : 0;
  }
  int total = 0;
  for (int i = 0; i < count; ++i) {
    sorted[rank[i]] = items[i];
    total += rank[i];
  }
  return 2 * total == count * (count - 1);
}

/// Writes at least the k + 1 nearest candidates in order, unless they may not be the true ones.
/// `guess` is a squared radius that held about that many for the last query.
CONFORMESH_DISPATCHED
bool pick(const Candidates& candidates, Vec3 query, int k, float& guess, Neighbour* sorted) {
  Distances distances;
  const int blocks = candidates.blocks;
  for (int j = 0; j < blocks * kBlock; ++j) {
    distances.exact[j] = norm2(Vec3{candidates.x[j], candidates.y[j], candidates.z[j]} - query);
    distances.rounded[j] = static_cast<float>(distances.exact[j]);
  }

  // On a surface the count grows with the squared radius, which steers the threshold.
  const int width = k < kBlock - 4 ? kBlock : k < 2 * kBlock - 8 ? 2 * kBlock : kMaxPicked;
  const float target = 0.5F * static_cast<float>(k + 1 + width);
  const auto limit = static_cast<float>(candidates.radius2);
  float too_small = 0;
  float too_large = HUGE_VALF;
  int count = 0;
  for (int attempt = 0;; ++attempt) {
    guess = lesser(guess, limit);
    count = distances.mark_within(blocks, guess);
    if (count > k && count <= (attempt < 4 ? width : kMaxPicked)) break;
    if ((count <= k && guess == limit) || attempt == 12) return false;
    (count <= k ? too_small : too_large) = guess;
    guess *= target / static_cast<float>(greater(count, 1));
    if (guess <= too_small || guess >= too_large) guess = 0.5F * (too_small + too_large);
  }
  guess *= target / static_cast<float>(count);

  Neighbour items[kMaxPicked];
  alignas(64) float keys[kMaxPicked] = {};
  for (int b = 0, n = 0; b < blocks; ++b) {
    for (std::uint32_t mask = distances.within[b]; mask != 0; mask &= mask - 1, ++n) {
      const int j = b * kBlock + std::countr_zero(mask);
      items[n] = {distances.exact[j], candidates.point[j]};
      keys[n] = distances.rounded[j];
    }
  }
  if (!(count <= kBlock ? rank_sort<kBlock>(items, keys, count, sorted)
                        : rank_sort<kMaxPicked>(items, keys, count, sorted))) {
    std::sort(sorted, std::copy_n(items, count, sorted));
  }
  return true;
}

}  // namespace

void for_each_neighbourhood(const TreeSpans& tree, int k, Index begin, Index end,
                            FunctionRef<void(Index, const Neighbour*, int)> visit) {
  Candidates candidates;
  Neighbour found[kMaxPicked];
  double typical2 = 0;  // The squared radius of recent neighbourhoods.
  float guess = 0;
  for (Index i = begin; i < end;) {
    candidates.radius2 = (1.15 + 2.5 / std::sqrt(k)) * typical2;
    Box tile{tree.points[i], tree.points[i]};
    Index tile_end = i + 1;
    for (; tile_end < lesser(end, i + kTilePoints); ++tile_end) {
      Box grown = tile;
      grown.add(tree.points[tile_end]);
      if (norm2(grown.high - grown.low) > 8 * candidates.radius2) break;
      tile = grown;
    }
    collect(tree, i / kLeafSize, tile, candidates);

    const int size = tile_end - i;
    double sum2 = 0;
    for (; i < tile_end; ++i) {
      if (pick(candidates, tree.points[i], k, guess, found) && found[0].point == i) {
        sum2 += found[k].distance2;
        visit(i, found + 1, k);
        continue;
      }
      const int count = tree.k_nearest(tree.points[i], i / kLeafSize, i, k, found);
      const double radius2 = count > 0 ? found[count - 1].distance2 : 0;
      sum2 += radius2;
      guess = static_cast<float>(1.2 * radius2);
      visit(i, found, count);
    }
    typical2 = sum2 / size;
  }
}

}  // namespace conformesh::cpu

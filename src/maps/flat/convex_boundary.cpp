#include "maps/flat/convex_boundary.hpp"

#include <algorithm>

#include "meshing/flips.hpp"

namespace conformesh {

void flip_chords(Job& job, Mesh& mesh, const std::vector<std::uint8_t>& sides) {
  const auto share_side = [&](Index a, Index b) { return (sides[a] & sides[b]) != 0; };
  std::vector<Index> chords;
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (mesh.twins[h] > h && share_side(mesh.tail(h), mesh.head(h))) chords.push_back(h);
  }
  flip_edges(job, mesh, std::move(chords), [&](Index h) {
    return share_side(mesh.tail(h), mesh.head(h)) &&
           !share_side(mesh.apex(h), mesh.apex(mesh.twins[h]));
  });
}

void flip_chords_of_loop(Job& job, Mesh& mesh, const Loop& loop) {
  std::vector<std::uint8_t> sides(mesh.points.size());
  for (const Index v : loop) sides[v] = 1;
  flip_chords(job, mesh, sides);
}

bool put_in_order(std::vector<double>& positions, const std::vector<double>& way) {
  // Isotonic regression by pooling adjacent violators, after taking off the least rise.
  constexpr double kLeastRise = 1e-6;
  const double slope =
      kLeastRise * (positions.back() - positions.front()) / (way.back() - way.front());
  const auto lowered = [&](std::size_t k) { return positions[k] - slope * way[k]; };
  const double low = lowered(0);
  const double high = lowered(positions.size() - 1);

  struct Pool {
    double mean;
    int count;
  };
  std::vector<Pool> pools;
  for (std::size_t k = 1; k + 1 < positions.size(); ++k) {
    Pool pool{lowered(k), 1};
    for (; !pools.empty() && pools.back().mean > pool.mean; pools.pop_back()) {
      const auto [mean, count] = pools.back();
      pool = {(mean * count + pool.mean * pool.count) / (count + pool.count), count + pool.count};
    }
    pools.push_back(pool);
  }

  const auto level_of = [&](std::int64_t pool) {
    return pool < 0                    ? low
           : pool == std::ssize(pools) ? high
                                       : std::clamp(pools[pool].mean, low, high);
  };
  bool moved = false;
  std::size_t k = 1;
  for (std::int64_t pool = 0; pool < std::ssize(pools); ++pool) {
    const int count = pools[pool].count;
    const double level = level_of(pool);
    if (count == 1 && level == lowered(k)) {
      ++k;
      continue;
    }
    // Points that were out of order share the room around their pool, so that no face is a needle.
    const double from = (level_of(pool - 1) + level) / 2;
    const double to = (level + level_of(pool + 1)) / 2;
    for (int member = 0; member < count; ++member, ++k) {
      positions[k] = from + (to - from) * (member + 0.5) / count + slope * way[k];
    }
    moved = true;
  }
  return moved;
}

std::vector<Vec2> extend_outline(Device& device, SpdSolver& solver, const Loop& loop,
                                 const std::vector<Vec2>& outline, std::vector<Vec2> image) {
  for (std::size_t k = 0; k < loop.size(); ++k) image[loop[k]] = outline[k];
  const Mirror solution(device, image);
  solver.extend(reinterpret<double>(solution.span()), 2, kHarmonicLimits);
  solution.write_back();
  return image;
}

}  // namespace conformesh

#pragma once

#include <array>
#include <vector>

#include "device/thread_pool.hpp"

namespace conformesh {

/// Calls visit(h) with the first half-edge of every face, side by side for faces that lie within
/// different blocks of consecutive vertices, and then in turn for the rest. So `visit` may update a
/// union-find over the vertices. Most faces of a mesh in spatial order fall in the first group. The
/// order within a block does not depend on the number of threads.
template <class Visit>
void for_each_face_by_block(ThreadPool& threads, const std::vector<Index>& corners,
                            std::int64_t vertices, const Visit& visit) {
  constexpr Index kBlocks = 16;
  const std::int64_t faces = std::ssize(corners) / 3;
  std::array<std::vector<Index>, kBlocks> straddling;
  threads.for_each(kBlocks, [&](Index block) {
    const std::int64_t low = vertices * block / kBlocks;
    const std::int64_t high = vertices * (block + 1) / kBlocks;
    const auto inside = [&](Index h) { return corners[h] >= low && corners[h] < high; };
    const std::int64_t end = 3 * (faces * (block + 1) / kBlocks);
    for (auto h = static_cast<Index>(3 * (faces * block / kBlocks)); h < end; h += 3) {
      if (inside(h) && inside(h + 1) && inside(h + 2)) {
        visit(h);
      } else {
        straddling[block].push_back(h);
      }
    }
  });
  for (const std::vector<Index>& rest : straddling) {
    for (const Index h : rest) visit(h);
  }
}

}  // namespace conformesh

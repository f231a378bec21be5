// The CPU's way to the nearest neighbours of consecutive points. A tile of close points shares one
// walk of the tree, and each then picks from the tile's candidates with vector instructions.
#pragma once

#include "device/function_ref.hpp"
#include "kernels/cloud/tree.hpp"

namespace conformesh::cpu {

/// Calls visit(i, found, count) for each point in [begin, end) with exactly what
/// TreeSpans::k_nearest gives for it. k is at most 64.
void for_each_neighbourhood(const TreeSpans& tree, int k, Index begin, Index end,
                            FunctionRef<void(Index, const Neighbour*, int)> visit);

}  // namespace conformesh::cpu

// Tables of exact nearest neighbours.
#pragma once

#include "kernels/cloud/tree.hpp"

namespace conformesh::kernels {

inline constexpr int kNeighbourCapacity = 64;

CONFORMESH_HD inline void store_neighbours(const Neighbour* found, int count, Index row, int k,
                                           Span<Index> table) {
  for (int j = 0; j < k; ++j) table[std::int64_t{row} * k + j] = j < count ? found[j].point : kNone;
}

struct FindNeighbours {
  TreeSpans tree;
  int k;
  Span<Index> table;

  CONFORMESH_HD void operator()(Index i) const {
    Neighbour found[kNeighbourCapacity];
    store_neighbours(found, tree.k_nearest(tree.points[i], i / kLeafSize, i, k, found), i, k,
                     table);
  }
};
CONFORMESH_KERNEL(FindNeighbours);
void run_tuned(const FindNeighbours& kernel, Index begin, Index end);

struct FindNearestTo {
  TreeSpans tree;
  Span<const Vec3> queries;
  int k;
  Span<Index> table;

  CONFORMESH_HD void operator()(Index i) const {
    Neighbour found[kNeighbourCapacity];
    const int count = tree.k_nearest(queries[i], tree.leaf_near(queries[i]), kNone, k, found);
    store_neighbours(found, count, i, k, table);
  }
};
CONFORMESH_KERNEL(FindNearestTo);

}  // namespace conformesh::kernels

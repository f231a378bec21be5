// Exact nearest neighbours, nearest first; at equal distances the lower number first.
#pragma once

#include "cloud/point_tree.hpp"

namespace conformesh {

inline constexpr int kMaxNeighbours = 64;

/// Row i holds the k nearest other points of point i, padded with kNone if there are too few.
Array<Index> nearest_neighbours(Device& device, const PointTree& tree, int k);

/// Row i holds the k points of the tree nearest to queries[i], padded likewise.
Array<Index> nearest_to(Device& device, const PointTree& tree, Span<const Vec3> queries, int k);

}  // namespace conformesh

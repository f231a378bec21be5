#pragma once

#include <numeric>
#include <vector>

#include "kernels/core/kernel.hpp"

namespace conformesh {

/// Union-find in which a set's root is its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(Index size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  Index root(Index i) {
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }

  /// Returns whether they were apart.
  bool unite(Index a, Index b) {
    a = root(a);
    b = root(b);
    parent_[a < b ? b : a] = a < b ? a : b;
    return a != b;
  }

  Index add() {
    parent_.push_back(static_cast<Index>(parent_.size()));
    return parent_.back();
  }

 private:
  std::vector<Index> parent_;
};

}  // namespace conformesh

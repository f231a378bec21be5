#pragma once

#include <numeric>
#include <vector>

#include "kernels/core/vec.hpp"

namespace conformesh {

/// Union-find in which a set's root is its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(Index size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  Index root(Index i) {
    i = parent_[i] =
        parent_[parent_[i]];  // Mostly the root already, which spares the loop a hard branch.
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }

  /// The same without shortening the way, so that threads may share it.
  Index find_root(Index i) const {
    while (parent_[i] != i) i = parent_[i];
    return i;
  }

  /// Returns whether they were apart.
  bool unite(Index a, Index b) {
    a = root(a);
    b = root(b);
    parent_[a < b ? b : a] = a < b ? a : b;
    return a != b;
  }

  void unite(Index a, Index b, Index c) {
    const Index roots[3] = {root(a), root(b), root(c)};
    const Index lowest = lesser(roots[0], lesser(roots[1], roots[2]));
    for (const Index member : {a, b, c, roots[0], roots[1], roots[2]}) parent_[member] = lowest;
  }

  Index add() {
    parent_.push_back(static_cast<Index>(parent_.size()));
    return parent_.back();
  }

 private:
  std::vector<Index> parent_;
};

}  // namespace conformesh

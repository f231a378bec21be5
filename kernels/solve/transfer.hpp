// The storage of the operators between two multigrid levels.
#pragma once

#include "kernels/core/kernel.hpp"

namespace conformesh {

inline constexpr int kMaxParents = 4;

/// A row of the prolongation P. Unused slots come last and have weight 0 and a valid vertex, so
/// that products need no branch.
struct Parents {
  Index vertex[kMaxParents];
  float weight[kMaxParents];
};

/// The transpose of P, in compressed rows with ascending children.
struct ChildSpans {
  Span<const Index> offsets;
  Span<const Index> vertices;
  Span<const float> weights;
};

}  // namespace conformesh

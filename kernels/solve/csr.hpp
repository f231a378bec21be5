// The storage of sparse matrices.
#pragma once

#include "kernels/core/kernel.hpp"

namespace conformesh {

/// Compressed sparse rows: row i is entries offsets[i] ... offsets[i + 1] - 1.
struct CsrSpans {
  Span<const Index> offsets;
  Span<const Index> columns;
  Span<const double> values;

  CONFORMESH_HD Index rows() const { return static_cast<Index>(offsets.size - 1); }
};

/// One term of a matrix entry. A row or column of kNone marks an unused slot.
struct Triplet {
  Index row;
  Index column;
  double value;
};

}  // namespace conformesh

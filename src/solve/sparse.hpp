// Sparse matrices on the device.
//
// Throughout src/solve, a vector of `width` 1, 2 or 3 holds that many columns interleaved: entry k
// of row i is at i * width + k. An array of Vec2 or Vec3 is one, through reinterpret<double>().
#pragma once

#include "device/array.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh {

/// Compressed sparse rows, with ascending and distinct columns in each.
struct SparseMatrix {
  Array<Index> offsets;
  Array<Index> columns;
  Array<double> values;

  Index rows() const { return static_cast<Index>(offsets.size() - 1); }
  CsrSpans spans() const { return {offsets, columns, values}; }
  operator CsrSpans() const { return spans(); }
};

/// Sums the triplets of each entry, in the order given. The matrix need not be square.
SparseMatrix assemble(Device& device, Index rows, Span<const Triplet> triplets);

SparseMatrix clone(Device& device, CsrSpans matrix);

/// y = matrix x. The two must not overlap.
void multiply(Device& device, CsrSpans matrix, Span<const double> x, Span<double> y, int width = 1);

}  // namespace conformesh

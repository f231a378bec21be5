#include "solve/sparse.hpp"

#include <limits>

#include "device/algorithms.hpp"
#include "kernels/solve/sparse.hpp"
#include "solve/width.hpp"

namespace conformesh {

SparseMatrix assemble(Device& device, Index rows, Span<const Triplet> triplets) {
  if (triplets.size > std::numeric_limits<Index>::max()) {
    throw ComputeError("a matrix would have more than 2^31 terms; thin the cloud with --thin");
  }
  Array<std::uint64_t> keys(device, triplets.size);
  launch(device, triplets.size, kernels::KeyTriplets{triplets, keys});
  Array<Index> order = iota(device, triplets.size);
  if (!keys.empty()) device.sort_by_key(keys, order);

  Array<std::uint8_t> first(device, triplets.size);
  launch(device, triplets.size, kernels::FlagFirstTerms{keys, first});
  const Array<Index> first_terms = select_flagged(device, first);
  const std::int64_t entries = first_terms.size();

  SparseMatrix matrix{{device, rows + 1}, {device, entries}, {device, entries}};
  launch(device, entries,
         kernels::SumTerms{triplets, keys, order, first_terms, matrix.columns, matrix.values});
  launch(device, rows + 1, kernels::FindRowStarts{keys, first_terms, matrix.offsets});
  return matrix;
}

SparseMatrix clone(Device& device, CsrSpans matrix) {
  return {clone(device, matrix.offsets), clone(device, matrix.columns),
          clone(device, matrix.values)};
}

void multiply(Device& device, CsrSpans matrix, Span<const double> x, Span<double> y, int width) {
  launch_width<kernels::MultiplyCsr>(device, width, matrix.rows(), matrix, x, y);
}

}  // namespace conformesh

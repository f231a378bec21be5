// Lays out the operands of the vendor's libraries.
#pragma once

#include "kernels/core/kernel.hpp"

namespace conformesh::kernels {

/// Copies one of `width` interleaved vectors.
struct TakeInterleaved {
  Span<const double> interleaved;
  int width, which;
  Span<double> single;

  CONFORMESH_HD void operator()(Index i) const {
    single[i] = interleaved[std::int64_t{i} * width + which];
  }
};
CONFORMESH_KERNEL(TakeInterleaved);

/// Sets one of `width` interleaved vectors, y, to alpha single + beta y. With beta = 0 it does not
/// read y.
struct BlendInterleaved {
  Span<const double> single;
  double alpha, beta;
  int width, which;
  Span<double> interleaved;

  CONFORMESH_HD void operator()(Index i) const {
    double& y = interleaved[std::int64_t{i} * width + which];
    y = beta == 0 ? alpha * single[i] : alpha * single[i] + beta * y;
  }
};
CONFORMESH_KERNEL(BlendInterleaved);

struct SetIdentityMatrix {
  Span<double> matrix;
  Index rows;

  CONFORMESH_HD void operator()(Index entry) const { matrix[entry] = entry % (rows + 1) == 0; }
};
CONFORMESH_KERNEL(SetIdentityMatrix);

}  // namespace conformesh::kernels

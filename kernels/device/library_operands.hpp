// Lays out the operands of the vendor's libraries.
#pragma once

#include "kernels/core/kernel.hpp"

namespace conformesh::kernels {

/// Copies one of `width` interleaved vectors.
template <class T>
struct TakeInterleaved {
  Span<const T> interleaved;
  int width, which;
  Span<T> single;

  CONFORMESH_HD void operator()(Index i) const {
    single[i] = interleaved[std::int64_t{i} * width + which];
  }
};
CONFORMESH_KERNEL(TakeInterleaved<float>);
CONFORMESH_KERNEL(TakeInterleaved<double>);

/// Sets one of `width` interleaved vectors, y, to alpha single + beta y. With beta = 0 it does not
/// read y.
template <class T>
struct BlendInterleaved {
  Span<const T> single;
  T alpha, beta;
  int width, which;
  Span<T> interleaved;

  CONFORMESH_HD void operator()(Index i) const {
    T& y = interleaved[std::int64_t{i} * width + which];
    y = beta == 0 ? alpha * single[i] : alpha * single[i] + beta * y;
  }
};
CONFORMESH_KERNEL(BlendInterleaved<float>);
CONFORMESH_KERNEL(BlendInterleaved<double>);

struct SetIdentityMatrix {
  Span<double> matrix;
  Index rows;

  CONFORMESH_HD void operator()(Index entry) const { matrix[entry] = entry % (rows + 1) == 0; }
};
CONFORMESH_KERNEL(SetIdentityMatrix);

}  // namespace conformesh::kernels

// Sparse products that a device's vendor library offers in place of the portable kernels.
#pragma once

#include <memory>

#include "device/array.hpp"

namespace conformesh {

/// A borrowed matrix in compressed rows.
template <class T>
struct SparseView {
  Index rows = 0;
  Index columns = 0;
  Span<const Index> offsets;
  Span<const Index> indices;
  Span<const T> values;
};

/// A matrix made ready for many products. It borrows the matrix, whose pattern must not change.
template <class T>
class PreparedProduct {
 public:
  virtual ~PreparedProduct() = default;
  /// Queues y = alpha A x + beta y. With beta = 0, y need not be set. x and y must not overlap.
  virtual void apply(T alpha, Span<const T> x, T beta, Span<T> y) = 0;
};

class SparseLibrary {
 public:
  virtual ~SparseLibrary() = default;

  /// Prepares products with `width` interleaved vectors: entry i of vector k is x[i * width + k].
  /// Returns null if the matrix does not suit the library; use the kernels then.
  virtual std::unique_ptr<PreparedProduct<double>> prepare(SparseView<double> a, int width) = 0;
};

}  // namespace conformesh

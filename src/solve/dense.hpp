// Small dense algebra on the host.
#pragma once

#include <cstddef>
#include <vector>

namespace conformesh {

/// Row-major, and zero at first.
struct DenseMatrix {
  int rows = 0;
  int columns = 0;
  std::vector<double> values;

  DenseMatrix() = default;
  DenseMatrix(int row_count, int column_count)
      : rows(row_count), columns(column_count), values(std::size_t(rows) * columns) {}

  double& operator()(int i, int j) { return values[std::size_t(i) * columns + j]; }
  double operator()(int i, int j) const { return values[std::size_t(i) * columns + j]; }
};

DenseMatrix transposed(const DenseMatrix& a);
DenseMatrix operator*(const DenseMatrix& a, const DenseMatrix& b);

/// X with A X = B, for square A. Throws ComputeError if A is singular.
DenseMatrix solve_dense(const DenseMatrix& a, const DenseMatrix& b);
std::vector<double> solve_dense(const DenseMatrix& a, const std::vector<double>& b);

/// The X of least norm among those that minimise |A X - B|, for any shape and rank.
DenseMatrix least_squares(const DenseMatrix& a, const DenseMatrix& b);
std::vector<double> least_squares(const DenseMatrix& a, const std::vector<double>& b);

struct SymmetricEigen {
  std::vector<double> values;  ///< Ascending.
  DenseMatrix vectors;         ///< Column k is the unit vector of values[k].
};

SymmetricEigen symmetric_eigen(const DenseMatrix& a);

}  // namespace conformesh

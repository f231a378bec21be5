#include "solve/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include "conformesh/error.hpp"

namespace conformesh {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::MatrixXd to_eigen(const DenseMatrix& a) {
  return Eigen::Map<const RowMajor>(a.values.data(), a.rows, a.columns);
}

DenseMatrix from_eigen(const Eigen::MatrixXd& a) {
  DenseMatrix result(static_cast<int>(a.rows()), static_cast<int>(a.cols()));
  Eigen::Map<RowMajor>(result.values.data(), a.rows(), a.cols()) = a;
  return result;
}

DenseMatrix as_column(const std::vector<double>& values) {
  DenseMatrix column(static_cast<int>(values.size()), 1);
  column.values = values;
  return column;
}

DenseMatrix solve_by_qr(const DenseMatrix& a, const DenseMatrix& b, bool need_full_rank) {
  if (a.values.empty() || b.values.empty()) return {a.columns, b.columns};
  const Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> qr(to_eigen(a));
  if (need_full_rank && qr.rank() < a.columns) {
    throw ComputeError("a small linear system is singular; the input is degenerate");
  }
  return from_eigen(qr.solve(to_eigen(b)));
}

}  // namespace

DenseMatrix transposed(const DenseMatrix& a) {
  DenseMatrix result(a.columns, a.rows);
  for (int i = 0; i < a.rows; ++i) {
    for (int j = 0; j < a.columns; ++j) result(j, i) = a(i, j);
  }
  return result;
}

DenseMatrix operator*(const DenseMatrix& a, const DenseMatrix& b) {
  DenseMatrix result(a.rows, b.columns);
  for (int i = 0; i < a.rows; ++i) {
    for (int k = 0; k < a.columns; ++k) {
      for (int j = 0; j < b.columns; ++j) result(i, j) += a(i, k) * b(k, j);
    }
  }
  return result;
}

DenseMatrix solve_dense(const DenseMatrix& a, const DenseMatrix& b) {
  return solve_by_qr(a, b, true);
}

std::vector<double> solve_dense(const DenseMatrix& a, const std::vector<double>& b) {
  return solve_dense(a, as_column(b)).values;
}

DenseMatrix least_squares(const DenseMatrix& a, const DenseMatrix& b) {
  return solve_by_qr(a, b, false);
}

std::vector<double> least_squares(const DenseMatrix& a, const std::vector<double>& b) {
  return least_squares(a, as_column(b)).values;
}

SymmetricEigen symmetric_eigen(const DenseMatrix& a) {
  if (a.rows == 0) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(to_eigen(a));
  const double* values = solver.eigenvalues().data();
  return {{values, values + a.rows}, from_eigen(solver.eigenvectors())};
}

}  // namespace conformesh

#include "solve/dense.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "conformesh/error.hpp"

namespace conformesh {
namespace {

DenseMatrix dense_of(int rows, int columns, std::vector<double> values) {
  DenseMatrix matrix(rows, columns);
  matrix.values = std::move(values);
  return matrix;
}

TEST(DenseTest, SolvesASystemThatNeedsPivoting) {
  const std::vector<double> x = solve_dense(dense_of(2, 2, {0, 2, 3, 1}), std::vector{4.0, 5.0});
  EXPECT_NEAR(x[0], 1, 1e-14);
  EXPECT_NEAR(x[1], 2, 1e-14);
}

TEST(DenseTest, SingularSystemIsAnErrorButHasALeastNormSolution) {
  const DenseMatrix a = dense_of(2, 2, {1, 1, 2, 2});
  EXPECT_THROW(solve_dense(a, std::vector{2.0, 4.0}), ComputeError);
  const std::vector<double> x = least_squares(a, std::vector{2.0, 4.0});
  EXPECT_NEAR(x[0], 1, 1e-14);
  EXPECT_NEAR(x[1], 1, 1e-14);
}

TEST(DenseTest, EigenvectorsDiagonaliseInAscendingOrder) {
  const DenseMatrix a = dense_of(3, 3, {2, -1, 0, -1, 2, -1, 0, -1, 2});
  const SymmetricEigen eigen = symmetric_eigen(a);
  const DenseMatrix diagonal = transposed(eigen.vectors) * a * eigen.vectors;
  for (int i = 0; i < 3; ++i) {
    EXPECT_NEAR(eigen.values[i], 2 + (i - 1) * std::sqrt(2.0), 1e-14);
    for (int j = 0; j < 3; ++j) EXPECT_NEAR(diagonal(i, j), i == j ? eigen.values[i] : 0, 1e-14);
  }
}

}  // namespace
}  // namespace conformesh

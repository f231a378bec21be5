// Small least-squares problems inside a kernel.
#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

/// The normal equations of a weighted fit with N unknowns, and their factorisation L D L^T.
///
/// A basis function that the earlier ones nearly span is dropped, and gets the coefficient 0. So
/// list the basis by falling importance, and scale it to values near 1.
template <int N>
struct SmallCholesky {
  double lower[N][N] = {};       ///< Only entries [i][j] with j <= i are used.
  double inverse_pivot[N] = {};  ///< 0 for a dropped function.

  /// Adds weight * row * row^T to the matrix.
  CONFORMESH_HD void add(const double (&row)[N], double weight) {
    for (int i = 0; i < N; ++i) {
      const double scaled = weight * row[i];
      for (int j = 0; j <= i; ++j) lower[i][j] += scaled * row[j];
    }
  }

  /// Factors in place, dropping pivots up to `least_pivot`. Returns the rank.
  CONFORMESH_HD int factor(double least_pivot) {
    int rank = 0;
    for (int j = 0; j < N; ++j) {
      const bool kept = lower[j][j] > least_pivot;
      inverse_pivot[j] = kept ? 1 / lower[j][j] : 0;
      rank += kept;
      for (int i = N - 1; i > j; --i) {
        const double multiplier = lower[i][j] * inverse_pivot[j];
        for (int k = j + 1; k <= i; ++k) lower[i][k] -= multiplier * lower[k][j];
        lower[i][j] = multiplier;
      }
    }
    return rank;
  }

  /// Replaces a right-hand side by the solution. Call factor() first.
  CONFORMESH_HD void solve(double (&x)[N]) const {
    for (int i = 1; i < N; ++i) {
      for (int j = 0; j < i; ++j) x[i] -= lower[i][j] * x[j];
    }
    for (int i = N - 1; i >= 0; --i) {
      x[i] *= inverse_pivot[i];
      for (int j = i + 1; j < N; ++j) x[i] -= lower[j][i] * x[j];
    }
  }
};

}  // namespace conformesh

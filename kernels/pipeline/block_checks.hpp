// Checks of the building blocks' input and results that need no copy to the host.
#pragma once

#include "kernels/cloud/ring.hpp"
#include "kernels/core/reduction.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh::kernels {

struct FirstNonFinitePoint {
  Span<const Vec3> points;

  CONFORMESH_HD ArgMin operator()(Index i) const {
    const Vec3 p = points[i];
    return std::isfinite(p.x) && std::isfinite(p.y) && std::isfinite(p.z) ? ArgMin{} : ArgMin{0, i};
  }
};
CONFORMESH_KERNEL(FirstNonFinitePoint);

/// In the order in which they are reported, since each can be a consequence of those before it.
enum class MatrixFault { offsets, columns, values, diagonal, symmetry };

/// Finds the first row with the gravest MatrixFault. It reads nothing out of bounds, whatever the
/// arrays hold.
struct FirstFaultyRow {
  CsrSpans matrix;

  CONFORMESH_HD bool has_valid_offsets(Index i) const {
    const Index first = matrix.offsets[i], end = matrix.offsets[i + 1];
    return (i == 0 ? first == 0 : first >= 0) && first <= end &&
           (i == matrix.rows() - 1 ? end == matrix.values.size : end <= matrix.values.size);
  }

  CONFORMESH_HD double entry(Index i, Index j) const {
    if (!has_valid_offsets(i)) return 0;
    Index low = matrix.offsets[i];
    for (Index high = matrix.offsets[i + 1]; low < high;) {
      const Index middle = low + (high - low) / 2;
      if (matrix.columns[middle] == j) return matrix.values[middle];
      if (matrix.columns[middle] < j) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return 0;
  }

  CONFORMESH_HD ArgMin operator()(Index i) const {
    const auto fault = [i](MatrixFault kind) { return ArgMin{double(static_cast<int>(kind)), i}; };
    if (!has_valid_offsets(i)) return fault(MatrixFault::offsets);
    Index previous = kNone;
    for (Index e = matrix.offsets[i]; e < matrix.offsets[i + 1]; previous = matrix.columns[e++]) {
      const Index j = matrix.columns[e];
      if (j <= previous || j >= matrix.rows()) return fault(MatrixFault::columns);
      if (!std::isfinite(matrix.values[e])) return fault(MatrixFault::values);
    }
    const double diagonal = entry(i, i);
    if (!(diagonal > 0)) return fault(MatrixFault::diagonal);
    for (Index e = matrix.offsets[i]; e < matrix.offsets[i + 1]; ++e) {
      if (std::abs(matrix.values[e] - entry(matrix.columns[e], i)) > 1e-6 * diagonal) {
        return fault(MatrixFault::symmetry);
      }
    }
    return {};
  }
};
CONFORMESH_KERNEL(FirstFaultyRow);

/// Sums over the triangles of all stars: their solid angles on the sphere, the change of their
/// angles at the centre, their number, and the number of gaps between them.
struct MeasureStarImages {
  Span<const Vec3> points;
  Span<const Ring> rings;
  Span<const Vec3> image;

  CONFORMESH_HD Sum<4> operator()(Index i) const {
    const Ring& ring = rings[i];
    double solid_angle = 0, angle_change = 0, triangles = 0, gaps = 0;
    for (int slot = 0; slot < ring.size; ++slot) {
      const Index j = ring.neighbour[slot], k = ring.after(slot);
      gaps += j == kNone;
      if (j == kNone || k == kNone) continue;
      // Van Oosterom and Strackee 1983. The sign is that of the star's own arbitrary orientation.
      const Vec3 a = image[i], b = image[j], c = image[k];
      solid_angle +=
          2 * std::atan2(dot(a, area_normal(a, b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
      angle_change += std::abs(angle_between(b - a, c - a) -
                               angle_between(points[j] - points[i], points[k] - points[i]));
      ++triangles;
    }
    return {{std::abs(solid_angle), angle_change, triangles, gaps}};
  }
};
CONFORMESH_KERNEL(MeasureStarImages);

}  // namespace conformesh::kernels

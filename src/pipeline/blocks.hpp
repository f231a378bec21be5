// The building blocks of conformesh/blocks.hpp on a given device, from device arrays to device
// arrays. Rows are those of the input.
#pragma once

#include "device/job.hpp"
#include "kernels/core/vec.hpp"
#include "solve/sparse.hpp"

namespace conformesh {

Array<Index> neighbours_by_row(Job& job, Span<const Vec3> input, int k);

Array<Vec3> normals_by_row(Job& job, Span<const Vec3> input);

struct LaplacianByRow {
  SparseMatrix matrix;
  Array<double> areas;  ///< In the input's units.
};
LaplacianByRow laplacian_by_row(Job& job, Span<const Vec3> input);

/// Checks the matrix, which may come from anywhere, and sets x. Returns the iterations.
int solve_checked(Job& job, CsrSpans matrix, Span<const double> b, Span<double> x, int width,
                  double tolerance);

Array<Vec3> sphere_map_by_row(Job& job, Span<const Vec3> input);

}  // namespace conformesh

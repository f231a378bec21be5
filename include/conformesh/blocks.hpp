// Building blocks for pipelines of your own, on the GPU or the CPU.
//
// The caller owns every array, and all arrays of a call are in the same memory: that of the points
// or the matrix. With Memory::cuda no array is copied to the host, and all work is ordered on
// Execution::stream. Results are in input order and complete when a call returns. Errors are those
// of mesh(); several threads may call at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "conformesh/execution.hpp"
#include "conformesh/points.hpp"

namespace conformesh::blocks {

struct Outcome {
  std::string backend;  ///< "cpu" or "cuda".
  int iterations = 0;   ///< Of solve().
  std::vector<std::string> warnings;
};

/// Writes k rows for each point: its exact nearest other points, nearest first, padded with -1 if
/// there are too few. k is 1 to 64, and the points must be finite.
Outcome neighbours(PointsView points, int k, std::int32_t* rows, const Execution& execution = {});

/// Writes x, y, z for each point: its unit normal, of arbitrary sign, or NaN if it is not finite.
Outcome normals(PointsView points, double* xyz, const Execution& execution = {});

/// A square matrix in compressed sparse rows, counted from 0, with ascending columns in each row.
struct Csr {
  std::size_t rows = 0;
  std::size_t entries = 0;
  std::int32_t* offsets = nullptr;  ///< rows + 1 of them.
  std::int32_t* columns = nullptr;
  double* values = nullptr;
  Memory memory = Memory::host;
};

/// Room for this many entries a point always holds a Laplacian. About 7 are used.
inline constexpr std::size_t kLaplacianEntriesPerPoint = 31;

/// The Laplacian of finite, distinct points, from their Voronoi cells in their tangent planes. It
/// is symmetric with zero row sums, and x' L x approximates the integral of |grad x|^2.
///
/// On entry `matrix` has a row for each point, and `entries` is the room in its arrays; on return
/// it is the number used. Too little room is an InputError that names the need. `areas`, unless
/// null, receives the area of each cell.
Outcome laplacian(PointsView points, Csr& matrix, double* areas = nullptr,
                  const Execution& execution = {});

/// Solves matrix x = b by multigrid-preconditioned conjugate gradients, to |b - matrix x| <=
/// tolerance |b|, or throws ComputeError. b and x hold `width` values for each row.
///
/// The matrix is a Laplacian plus a non-negative diagonal. If that is zero, its graph must be
/// connected; the mean of b is then ignored and the mean of x is zero.
Outcome solve(const Csr& matrix, const double* b, double* x, int width = 1, double tolerance = 1e-8,
              const Execution& execution = {});

/// Writes x, y, z for each point: its image under the centred conformal map onto the unit sphere,
/// or NaN if it is not finite. This is map() with the method "voronoi", but it builds no mesh, so
/// it needs a clean sample of one closed surface of genus 0. It warns, or throws ComputeError, if
/// the image does not cover the sphere once or changes angles. A small hole or handle can pass.
Outcome sphere_map(PointsView points, double* xyz, const Execution& execution = {});

}  // namespace conformesh::blocks

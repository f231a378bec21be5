// The public building blocks: checks the caller's arrays, and moves data between them and a job.
#include <fmt/core.h>

#include <limits>

#include "cloud/cloud.hpp"
#include "conformesh/blocks.hpp"
#include "conformesh/error.hpp"
#include "device/backends.hpp"
#include "kernels/cloud/ring.hpp"
#include "pipeline/blocks.hpp"

namespace conformesh::blocks {
namespace {

// The diagonal, a ring, and on average as many entries again that make the rings symmetric.
static_assert(kLaplacianEntriesPerPoint >= 1 + 2 * kMaxRing);

constexpr std::size_t kLargestIndex = std::numeric_limits<Index>::max();

template <class T>
void require_array(const T* array, const char* name) {
  if (array == nullptr || reinterpret_cast<std::uintptr_t>(array) % alignof(T) != 0) {
    throw InputError(fmt::format("the pointer `{}` is null or misaligned", name));
  }
}

void require_arrays_of(const Csr& matrix) {
  require_array(matrix.offsets, "offsets");
  require_array(matrix.columns, "columns");
  require_array(matrix.values, "values");
}

void require_some(std::size_t rows) {
  if (rows == 0) throw InputError("the input has no rows");
}

/// One of the caller's arrays as kernels see it.
template <class T>
class Borrowed {
 public:
  Borrowed(Device& device, const T* array, std::size_t size, Memory memory)
      : mirror_(device, {array, memory == Memory::host ? size : 0}),
        span_(memory == Memory::host ? mirror_.span()
                                     : Span<const T>{array, static_cast<std::int64_t>(size)}) {}
  operator Span<const T>() const { return span_; }

 private:
  Mirror<const T> mirror_;
  Span<const T> span_;
};

template <class T>
void deliver(Job& job, const Array<T>& result, void* to, Memory memory) {
  job.device().copy(to, result.span().data, result.size() * sizeof(T),
                    memory == Memory::host ? Transfer::download : Transfer::within);
}

Outcome run_block(const Execution& execution, const CallersData& data,
                  FunctionRef<void(Job&)> work) {
  Outcome outcome;
  run_job(execution, data, [&](Job& job) {
    work(job);
    outcome = {job.device().name(), 0, job.warnings()};
  });
  return outcome;
}

/// Runs a block that turns points into one array.
template <class Block>
Outcome run_on_points(PointsView points, void* out, const Execution& execution, Block block) {
  require_some(points.count);
  return run_block(execution, {points.memory, {points.data, out}}, [&](Job& job) {
    deliver(job, block(job, import_points(job.device(), points)), out, points.memory);
  });
}

}  // namespace

Outcome neighbours(PointsView points, int k, std::int32_t* rows, const Execution& execution) {
  require_array(rows, "rows");
  return run_on_points(points, rows, execution, [k](Job& job, Span<const Vec3> input) {
    return neighbours_by_row(job, input, k);
  });
}

Outcome normals(PointsView points, double* xyz, const Execution& execution) {
  require_array(xyz, "xyz");
  return run_on_points(points, xyz, execution, normals_by_row);
}

Outcome sphere_map(PointsView points, double* xyz, const Execution& execution) {
  require_array(xyz, "xyz");
  return run_on_points(points, xyz, execution, sphere_map_by_row);
}

Outcome laplacian(PointsView points, Csr& matrix, double* areas, const Execution& execution) {
  require_some(points.count);
  require_arrays_of(matrix);
  if (matrix.rows != points.count || matrix.memory != points.memory) {
    throw InputError("the matrix must have a row for each point, and be in the points' memory");
  }
  const Memory memory = points.memory;
  const CallersData data(memory,
                         {points.data, matrix.offsets, matrix.columns, matrix.values, areas});
  std::size_t entries = 0;
  Outcome outcome = run_block(execution, data, [&](Job& job) {
    const LaplacianByRow found = laplacian_by_row(job, import_points(job.device(), points));
    entries = found.matrix.values.size();
    if (entries > matrix.entries) {
      throw InputError(fmt::format("the Laplacian has {} entries, and the matrix has room for {}",
                                   entries, matrix.entries));
    }
    deliver(job, found.matrix.offsets, matrix.offsets, memory);
    deliver(job, found.matrix.columns, matrix.columns, memory);
    deliver(job, found.matrix.values, matrix.values, memory);
    if (areas != nullptr) deliver(job, found.areas, areas, memory);
  });
  matrix.entries = entries;
  return outcome;
}

Outcome solve(const Csr& matrix, const double* b, double* x, int width, double tolerance,
              const Execution& execution) {
  require_some(matrix.rows);
  require_arrays_of(matrix);
  require_array(b, "b");
  require_array(x, "x");
  if (width < 1 || !(tolerance > 0 && tolerance < 1)) {
    throw InputError("the width must be positive, and the tolerance between 0 and 1");
  }
  if (matrix.rows > kMaxPoints || matrix.entries > kLargestIndex) {
    throw InputError(fmt::format("the matrix is too large; the limits are {} rows and {} entries",
                                 kMaxPoints, kLargestIndex));
  }
  const Memory memory = matrix.memory;
  const CallersData data(memory, {matrix.offsets, matrix.columns, matrix.values, b, x});
  int iterations = 0;
  Outcome outcome = run_block(execution, data, [&](Job& job) {
    Device& device = job.device();
    const Borrowed<Index> offsets(device, matrix.offsets, matrix.rows + 1, memory);
    const Borrowed<Index> columns(device, matrix.columns, matrix.entries, memory);
    const Borrowed<double> values(device, matrix.values, matrix.entries, memory);
    const Borrowed<double> sides(device, b, matrix.rows * width, memory);
    Array<double> solution(device, static_cast<std::int64_t>(matrix.rows) * width);
    iterations = solve_checked(job, {offsets, columns, values}, sides, solution, width, tolerance);
    deliver(job, solution, x, memory);
  });
  outcome.iterations = iterations;
  return outcome;
}

}  // namespace conformesh::blocks

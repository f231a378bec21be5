#include "solve/spd_solver.hpp"

#include <optional>

#include "device/sparse_library.hpp"
#include "kernels/solve/constraints.hpp"
#include "solve/multigrid.hpp"
#include "solve/width.hpp"

namespace conformesh {
namespace {

/// Row sums this small beside the entries are rounding errors.
constexpr double kZeroRowSum = 1e-14;

void remove_mean(Device& device, Span<double> x, int width) {
  const std::int64_t rows = x.size / width;
  Array<Sum<3>> sums(device, 1);
  reduce_into(device, rows, kernels::SumColumns{width, x}, sums.span());
  launch_width<kernels::SubtractMean>(device, width, rows, sums, 1.0 / double(rows), x);
}

}  // namespace

struct SpdSolver::State {
  Array<Index> is_fixed;  ///< For each row; empty if none is.
  Array<Index> fixed;     ///< The same as a list, without repeats.
  bool singular = false;
  Graph graph;
  std::unique_ptr<Multigrid> multigrid;
};

SpdSolver::SpdSolver(Job& job, CsrSpans matrix, Span<const Index> fixed)
    : job_(job), matrix_(matrix), state_(std::make_unique<State>()) {
  Device& device = job.device();
  const Index n = matrix.rows();
  if (!fixed.empty()) {
    state_->is_fixed = filled<Index>(device, n, 0);
    launch(device, fixed.size, kernels::MarkFixedRows{fixed, state_->is_fixed});
    Array<std::uint8_t> flags(device, n);
    launch(device, n, kernels::FlagFixedRows{state_->is_fixed, flags});
    state_->fixed = select_flagged(device, flags);
  } else {
    const Sum<2> sums = reduce(device, n, kernels::SumRowMagnitudes{matrix});
    state_->singular = sums.value[0] < kZeroRowSum * sums.value[1];
  }
  state_->graph = graph_of(device, matrix, state_->is_fixed);
  state_->multigrid = std::make_unique<Multigrid>(job, state_->graph, state_->singular);
}

SpdSolver::SpdSolver(SpdSolver&&) noexcept = default;
SpdSolver::~SpdSolver() = default;

int SpdSolver::solve(Span<const double> b, Span<double> x, int width, SolveLimits limits) {
  Device& device = job_.device();
  if (state_->fixed.empty()) {
    if (!state_->singular && !b.empty()) return solve_free_rows(b, x, width, limits);
    Array<double> balanced = b.empty() ? filled(device, x.size, 0.0) : clone(device, b);
    remove_mean(device, balanced, width);
    const int iterations = solve_free_rows(balanced, x, width, limits);
    remove_mean(device, x, width);
    return iterations;
  }
  Array<double> fixed_values(device, x.size);
  Array<double> free_b(device, x.size);
  launch(device, x.size, kernels::SplitOffFixed{state_->is_fixed, width, x, fixed_values});
  multiply(device, matrix_, fixed_values, free_b, width);
  launch(device, x.size, kernels::SubtractFromFree{state_->is_fixed, width, b, free_b});
  const int iterations = solve_free_rows(free_b, x, width, limits);
  launch(device, state_->fixed.size(),
         kernels::CopyListedRows{state_->fixed, width, fixed_values, x});
  return iterations;
}

int SpdSolver::extend(Span<double> x, int width, SolveLimits limits) {
  return solve({}, x, width, limits);
}

void SpdSolver::precondition(Span<const double> r, Span<double> z, int width) {
  state_->multigrid->apply(r, z, width);
}

int SpdSolver::solve_free_rows(Span<const double> b, Span<double> x, int width,
                               SolveLimits limits) {
  Device& device = job_.device();
  std::unique_ptr<PreparedProduct<double>> prepared;
  if (SparseLibrary* library = device.sparse_library()) {
    const Index n = matrix_.rows();
    prepared = library->prepare(
        SparseView<double>{n, n, matrix_.offsets, matrix_.columns, matrix_.values}, width);
  }
  const auto product = [&](Span<const double> in, Span<double> out) {
    if (prepared) {
      prepared->apply(1, in, 0, out);
    } else {
      multiply(device, matrix_, in, out, width);
    }
    launch(device, state_->fixed.size(), kernels::CopyListedRows{state_->fixed, width, {}, out});
  };
  const auto cycle = [&](Span<const double> r, Span<double> z) { precondition(r, z, width); };
  return conjugate_gradients(job_, product, cycle, b, x, limits);
}

}  // namespace conformesh

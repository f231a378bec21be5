#include "solve/multigrid.hpp"

#include "kernels/solve/cycle.hpp"
#include "solve/width.hpp"

namespace conformesh {
namespace {

constexpr Index kLargestDense = 128;
constexpr std::size_t kMaxLevels = 24;

}  // namespace

Multigrid::Multigrid(Job& job, GraphSpans graph, bool singular) : device_(job.device()) {
  for (Graph owned;;) {
    job.poll();
    RowScales scales = measure_rows(device_, graph);
    levels_.push_back({std::move(owned), graph, std::move(scales.smoother)});
    if (graph.size() <= kLargestDense) break;
    Interpolation interpolation = smoothed_aggregation(device_, graph, scales.strongest);
    if (interpolation.coarse_size() == 0 || levels_.size() == kMaxLevels) return;
    owned = galerkin_product(device_, graph, interpolation);
    levels_.back().interpolation = std::move(interpolation);
    graph = owned;
  }
  if (graph.size() == 0) return;
  inverse_ = Array<double>(device_, graph.size() * graph.size());
  launch(device_, graph.size(),
         kernels::FillCoarsest{graph, levels_.back().smoother, singular, inverse_});
  device_.invert(inverse_, graph.size());
}

Span<float> Multigrid::start(int width) {
  for (Level& level : levels_) {
    const std::int64_t size = std::int64_t{level.graph.size()} * width;
    if (level.start.size() == size) break;
    level.start = Array<float>(device_, size);
    level.work = Array<float>(device_, size);
  }
  return levels_[0].start;
}

void Multigrid::apply(Span<const double> r, Span<double> z, int width) {
  const Span<float> vector = start(width);
  launch_width<kernels::StartCycle>(device_, width, smoother().size, smoother(), r, vector);
  cycle(width);
  launch(device_, vector.size, kernels::WidenToDouble{vector, z});
}

bool Multigrid::is_cycled_twice(std::size_t depth) const {
  // These levels cost little, and would otherwise add iterations as the graph grows.
  return depth >= 2 && depth <= 4 && depth + 1 < levels_.size();
}

void Multigrid::cycle_twice(std::size_t depth, int width) {
  Level& level = levels_[depth];
  Array<float> other = clone(device_, level.start.span());
  cycle(depth, width);
  launch_width<kernels::RestartCycle>(device_, width, level.graph.size(), level.graph,
                                      level.smoother, level.start, other.span());
  std::swap(level.start, other);
  cycle(depth, width);
  launch(device_, other.size(), kernels::AddFloats{other, level.start});
}

void Multigrid::cycle(std::size_t depth, int width) {
  Level& level = levels_[depth];
  const Index n = level.graph.size();
  const Span<float> start = level.start;
  const Span<float> work = level.work;
  if (depth + 1 == levels_.size()) {
    if (inverse_.empty()) return;
    copy(device_, start, work);
    launch_width<kernels::SolveCoarsest>(device_, width, n, inverse_, n, work, start);
    return;
  }
  Level& coarse = levels_[depth + 1];
  const Interpolation& p = level.interpolation;
  launch_width<kernels::CycleResidual>(device_, width, n, level.graph, level.smoother, start, work);
  launch_width<kernels::RestrictResidual>(device_, width, p.coarse_size(), p.children(), work,
                                          coarse.smoother, coarse.start.span());
  if (is_cycled_twice(depth + 1)) {
    cycle_twice(depth + 1, width);
  } else {
    cycle(depth + 1, width);
  }
  launch_width<kernels::AddCorrection>(device_, width, n, p.parents, coarse.start, start, work);
  launch_width<kernels::FinishCycle>(device_, width, n, level.graph, level.smoother, work, start);
}

}  // namespace conformesh

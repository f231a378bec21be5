#pragma once

#include <vector>

#include "device/job.hpp"
#include "solve/coarsening.hpp"

namespace conformesh {

/// A smoothed-aggregation cycle in single precision: a symmetric positive approximation of the
/// inverse of a graph's matrix. It gives zero at isolated vertices without excess.
class Multigrid {
 public:
  /// The graph is borrowed. A `singular` one is connected and has no excess.
  Multigrid(Job& job, GraphSpans graph, bool singular);

  /// Queues z = M r.
  void apply(Span<const double> r, Span<double> z, int width);

  /// The same in parts, for solvers that fuse their own work with it: fill start(width) with
  /// smoother() times r, row by row, and cycle() turns that into M r.
  Span<const float> smoother() const { return levels_[0].smoother; }
  Span<float> start(int width);
  void cycle(int width) { cycle(0, width); }

 private:
  struct Level {
    Graph owned;  ///< Empty on the finest level.
    GraphSpans graph;
    Array<float> smoother;
    Interpolation interpolation;  ///< From the next level.
    Array<float> start;
    Array<float> work;
  };

  void cycle(std::size_t depth, int width);
  bool is_cycled_twice(std::size_t depth) const;
  void cycle_twice(std::size_t depth, int width);

  Device& device_;
  std::vector<Level> levels_;
  Array<double> inverse_;  ///< Of S A on the coarsest level; empty if that is only smoothed.
};

}  // namespace conformesh

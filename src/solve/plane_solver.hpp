#pragma once

#include "device/job.hpp"
#include "kernels/core/vec.hpp"
#include "solve/graph.hpp"

namespace conformesh {

/// Of the relative residual. Single precision allows down to about 1e-6.
inline constexpr double kPlaneTolerance = 3e-5;

/// Solves A x = b for two interleaved columns, to about five digits, in half the time and memory
/// of SpdSolver: all but x is in single precision. For more digits, solve again for the residual.
/// `singular` is as for Multigrid; b must then sum to zero. Throws ComputeError on non-convergence.
Array<Vec2> solve_in_plane(Job& job, GraphSpans graph, bool singular, Array<float> b,
                           double tolerance = kPlaneTolerance);

}  // namespace conformesh

#include "operators/mls_laplacian.hpp"

#include "cloud/neighbours.hpp"
#include "conformesh/error.hpp"
#include "kernels/operators/mls_laplacian.hpp"
#include "operators/laplacian.hpp"
#include "operators/smoothed_cycle.hpp"
#include "solve/spd_solver.hpp"

namespace conformesh {

MlsLaplacian::MlsLaplacian(Job& job, MeshSpans mesh, Span<const Index> first_half_edges,
                           MlsWeight weight)
    : job_(job),
      cotangent_(cotangent_laplacian(job.device(), mesh)),
      neighbours_(
          nearest_neighbours(job.device(), PointTree(job.device(), mesh.points), kMlsNeighbours)),
      weights_(job.device(), neighbours_.size()),
      areas_(job.device(), mesh.points.size),
      sound_(job.device(), mesh.points.size) {
  Device& device = job.device();
  const Array<Vec3> normals = fan_normals(device, mesh, first_half_edges);
  launch(device, mesh.points.size, kernels::DropOpposedNeighbours{normals, neighbours_});
  const MlsCloud cloud{mesh.points, neighbours_, normals, weight};
  launch(device, mesh.points.size,
         kernels::MlsLaplacianRows{cloud, mesh, first_half_edges, weights_, areas_, sound_});
}

void MlsLaplacian::apply(Span<const Vec2> in, Span<Vec2> out) const {
  launch(job_.device(), in.size,
         kernels::ApplyMlsLaplacian{{neighbours_, weights_, sound_, cotangent_, blend_}, in, out});
}

bool MlsLaplacian::raise_blend() {
  if (blend_ >= 1) return false;
  blend_ = blend_ == 0 ? 0.125 : 2 * blend_;
  return true;
}

void MlsLaplacian::extend(Span<Vec2> values, Span<const Index> fixed, double reduction) {
  constexpr int kMaxIterations = 40;
  Device& device = job_.device();
  SpdSolver multigrid(job_, cotangent_, fixed);
  const auto cycle = [&](Span<const double> in, Span<double> out) {
    multigrid.precondition(in, out, 2);
  };
  const auto free_rows = [&](Span<const double> in, Span<double> out) {
    apply(reinterpret<const Vec2>(in), reinterpret<Vec2>(out));
    launch(device, fixed.size, kernels::ClearMlsRows{fixed, reinterpret<Vec2>(out)});
  };
  Array<double> steps(device, values.size);
  const auto preconditioner = [&](Span<const double> in, Span<double> out) {
    smoothed_cycle(device, free_rows, cycle, steps, in, out);
  };
  const auto solve = [&](Span<const double> residual, Span<double> correction) {
    bicgstab(job_, free_rows, preconditioner, residual, correction, {reduction, kMaxIterations});
  };
  while (true) {
    launch(device, values.size,
           kernels::MlsLaplacianSteps{{neighbours_, weights_, sound_, cotangent_, blend_}, steps});
    try {
      return correct_defect(device, values, free_rows, solve);
    } catch (const ComputeError&) {
      if (!raise_blend()) throw;
    }
  }
}

}  // namespace conformesh

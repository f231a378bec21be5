#include "solve/plane_solver.hpp"

#include "kernels/solve/plane_solver.hpp"
#include "solve/convergence.hpp"
#include "solve/multigrid.hpp"

namespace conformesh {

Array<Vec2> solve_in_plane(Job& job, GraphSpans graph, bool singular, Array<float> b,
                           double tolerance) {
  Device& device = job.device();
  const Index n = graph.size();
  Multigrid multigrid(job, graph, singular);
  const Span<const float> smoother = multigrid.smoother();
  const Span<float> r = b;
  const Span<float> z = multigrid.start(2);
  const Span<float> q = z;
  Array<float> p(device, r.size);
  Array<Vec2> x = filled(device, n, Vec2{0, 0});
  Array<Sum<1>> rz(device, 1);
  Array<Sum<1>> previous_rz(device, 1);
  Array<Sum<1>> pq(device, 1);

  const double first_residual =
      reduce(device, n, kernels::StartPlaneSolve{smoother, r, z}).value[0];
  Convergence convergence(job, {tolerance}, first_residual, first_residual);
  while (!convergence.reached()) {
    std::swap(rz, previous_rz);
    multigrid.cycle(2);
    reduce_into(device, n, kernels::PlaneDot{r, z}, rz.span());
    if (convergence.iterations() == 0) {
      copy(device, z, p.span());
    } else {
      launch(device, n, kernels::PlaneDirection{rz, previous_rz, z, p});
    }
    reduce_into(device, n, kernels::PlaneProduct{graph, p, q}, pq.span());
    convergence.record(
        reduce(device, n, kernels::PlaneStep{rz, pq, smoother, p, q, r, x}).value[0]);
  }
  return x;
}

}  // namespace conformesh

#include "solve/local_refinement.hpp"

#include "kernels/solve/local_refinement.hpp"
#include "solve/plane_solver.hpp"

namespace conformesh {

void make_harmonic(Job& job, GraphSpans graph, Span<const Index> vertices, Span<Vec2> image) {
  Device& device = job.device();
  const std::int64_t n = vertices.size;
  Array<Index> place = filled(device, graph.size(), kNone);
  scatter(device, iota(device, n), vertices, place.span());
  const kernels::GraphPart part{graph, vertices, place};
  Array<Index> degrees(device, n + 1);
  launch(device, n, kernels::CountPartEdges{part, degrees});
  Graph local = Graph::with_degrees(device, std::move(degrees));
  Array<Vec2> residual(device, n);
  const double unit = std::sqrt(
      reduce(device, n, kernels::ListPartEdges{part, image, local.output(), residual}).value[0]);
  if (unit == 0) return;

  Array<float> b(device, 2 * n);
  launch(device, n, kernels::NarrowResidual{residual, unit, b});
  residual = {};
  const Array<Vec2> correction = solve_in_plane(job, local, false, std::move(b));
  launch(device, n, kernels::CorrectPart{vertices, correction, unit, image});
}

void refine_crowded(Job& job, GraphSpans graph, Span<const std::uint8_t> is_fixed,
                    Span<Vec2> image) {
  // A round gains about four digits. Only a limb that ends at the origin could use more rounds.
  constexpr int kMaxRounds = 8;
  Device& device = job.device();
  const Index n = graph.size();
  for (int round = 0; round < kMaxRounds; ++round) {
    const ArgMin worst = reduce(device, n, kernels::FindNoticeableError{graph, image, is_fixed});
    if (worst.item == kNone) return;
    Array<std::uint8_t> crowded(device, n);
    launch(device, n, kernels::FlagCrowded{graph, image, is_fixed, -worst.value, crowded});
    make_harmonic(job, graph, select_flagged(device, crowded), image);
  }
}

}  // namespace conformesh

#include "operators/smoothed_cycle.hpp"

#include "device/algorithms.hpp"
#include "kernels/operators/vector_steps.hpp"

namespace conformesh {

void correct_defect(Device& device, Span<Vec2> values, LinearMap system, LinearMap solve) {
  const Span<double> x = reinterpret<double>(values);
  Array<double> residual(device, x.size);
  system(x, residual);
  Array<double> correction = filled(device, x.size, 0.0);
  solve(residual, correction);
  launch(device, x.size, kernels::SubtractCorrection{correction, x});
}

void smoothed_cycle(Device& device, LinearMap system, LinearMap cycle, Span<const double> steps,
                    Span<const double> residual, Span<double> correction) {
  const std::int64_t size = residual.size;
  Array<double> excess(device, size), smooth_part(device, size);
  launch(device, size, kernels::FirstJacobiStep{steps, residual, correction});
  system(correction, excess);
  launch(device, size, kernels::SubtractCorrection{residual, excess});
  cycle(excess, smooth_part);
  launch(device, size, kernels::SubtractCorrection{smooth_part, correction});
  system(correction, excess);
  launch(device, size, kernels::NextJacobiStep{steps, residual, excess, correction});
}

}  // namespace conformesh

// One step of the heat flow to the sphere, in two halves with the centre of mass between them.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/core/vec.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh::kernels {

/// The paper's explicit Euler step along the tangential Laplacian, plus `momentum` times the last
/// step. That has the same fixed points, and needs about the square root of the iterations.
/// Returns the weighted sum of the moved points, and the sum of the weights.
struct FlowOnSphere {
  CsrSpans laplacian;
  Span<const Vec3> image;
  double momentum;
  Span<Vec3> velocities;

  CONFORMESH_HD Sum<4> operator()(Index i) const {
    constexpr double kStep = 0.9;  // Over the diagonal; 1 is the limit of stability.
    Vec3 pull{0, 0, 0};
    double diagonal = 0;
    for (Index k = laplacian.offsets[i]; k < laplacian.offsets[i + 1]; ++k) {
      pull += -laplacian.values[k] * image[laplacian.columns[k]];
      diagonal = greater(diagonal, laplacian.values[k]);
    }
    const Vec3 step = momentum * velocities[i] + (kStep / diagonal) * pull;
    velocities[i] = step - dot(step, image[i]) * image[i];
    const Vec3 moved = diagonal * (image[i] + velocities[i]);
    return {{moved.x, moved.y, moved.z, diagonal}};
  }
};
CONFORMESH_KERNEL(FlowOnSphere);

struct MoveAndCentre {
  Span<const Vec3> velocities;
  Span<const Sum<4>> moments;
  Span<Vec3> image;

  CONFORMESH_HD void operator()(Index i) const {
    const double* sums = moments[0].value;
    image[i] = normalized(image[i] + velocities[i] - Vec3{sums[0], sums[1], sums[2]} / sums[3]);
  }
};
CONFORMESH_KERNEL(MoveAndCentre);

struct MeasureDrift {
  Span<const Vec3> before;
  Span<const Vec3> after;

  CONFORMESH_HD Sum<1> operator()(Index i) const { return {{norm2(after[i] - before[i])}}; }
};
CONFORMESH_KERNEL(MeasureDrift);

}  // namespace conformesh::kernels

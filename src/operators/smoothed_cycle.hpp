// Solving the homogeneous systems of maps into the plane, and preconditioning those from MLS.
#pragma once

#include "device/array.hpp"
#include "kernels/core/vec.hpp"
#include "solve/krylov.hpp"

namespace conformesh {

/// Brings system(values) towards 0. `solve` gets that residual and a correction that is 0, so its
/// tolerance is relative to where the values start. If it throws, they stay as they are.
void correct_defect(Device& device, Span<Vec2> values, LinearMap system, LinearMap solve);

/// A Jacobi step on `system`, a multigrid `cycle` of a mesh's stiffness matrix, and another Jacobi
/// step. An MLS operator agrees with the mesh's on smooth functions only, and on random points the
/// two steps save five in six iterations. Vectors hold two interleaved columns, and `steps` one
/// length for each row: jacobi_step() of it.
void smoothed_cycle(Device& device, LinearMap system, LinearMap cycle, Span<const double> steps,
                    Span<const double> residual, Span<double> correction);

}  // namespace conformesh

// From one solve with a dipole to a conformal map onto the sphere, all on the device.
#pragma once

#include "device/job.hpp"
#include "maps/sphere/dipole.hpp"

namespace conformesh {

/// The solution of L z = b, up to a constant.
Array<Vec2> dipole_field(Job& job, GraphSpans laplacian, const Dipole& dipole);

/// Resolves the field's crowded parts, removes its shear, solves again around the pole and lifts
/// the result to the unit sphere. It is not yet centred, and may be a mirror image.
Array<Vec3> field_to_sphere(Job& job, GraphSpans laplacian, const Dipole& dipole,
                            Array<Vec2> field);

}  // namespace conformesh

#pragma once

#include "device/array.hpp"
#include "device/job.hpp"
#include "kernels/core/half_edge.hpp"

namespace conformesh {

/// The centred conformal map of a closed mesh of genus 0 onto the unit sphere, wound as the mesh
/// is.
Array<Vec3> cotangent_sphere_map(Job& job, MeshSpans mesh);

}  // namespace conformesh

#pragma once

#include "device/job.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// Removes the folds among the listed faces of a closed mesh by moving vertices near them. Folds at
/// crowded vertices are left alone. Returns how many others remain, which is never more than
/// before.
Index untangle(Job& job, const Mesh& mesh, std::vector<Vec3>& image,
               const std::vector<bool>& crowded, const std::vector<Index>& faces);

}  // namespace conformesh

#pragma once

#include "device/job.hpp"
#include "maps/flat/rim.hpp"
#include "solve/sparse.hpp"

namespace conformesh {

/// The cotangent Laplacian of the surface with a flat patch in each hole. The patches' own vertices
/// follow the mesh's. A conformal map of this disk is also one of the surface, and keeps its holes
/// open; left free, they would close to slits.
SparseMatrix filled_laplacian(Job& job, const Mesh& mesh, const Rim& rim);

}  // namespace conformesh

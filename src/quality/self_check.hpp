#pragma once

#include <string>

#include "cloud/placement.hpp"
#include "kernels/stitch/doubt.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// A point in input coordinates, for a message.
std::string describe_place(const Placement& placement, Vec3 point);

/// One sentence, with a location, for each way in which a noticeable share of the mesh is doubtful.
std::vector<std::string> self_check(const Mesh& mesh, const kernels::Doubts& doubts,
                                    const Placement& placement);

}  // namespace conformesh

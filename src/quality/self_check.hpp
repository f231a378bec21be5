#pragma once

#include <string>

#include "cloud/placement.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// A point in input coordinates, for a message.
std::string describe_place(const Placement& placement, Vec3 point);

/// One sentence, with a location, for each way in which a noticeable share of the mesh is doubtful.
std::vector<std::string> self_check(Device& device, const Mesh& mesh, Span<const float> reaches,
                                    const Placement& placement);

}  // namespace conformesh

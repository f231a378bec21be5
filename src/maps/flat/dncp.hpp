// The free-boundary maps of Choi, Liu and Lui (2022), "Free-boundary conformal parameterization of
// point clouds". Both send the two points that are farthest apart to (0, 0) and (1, 0).
#pragma once

#include <array>

#include "conformesh/flat.hpp"
#include "device/job.hpp"
#include "maps/flat/conformal_energy.hpp"

namespace conformesh {

/// The faces of every point's local Delaunay ring, less those at a boundary point that have an
/// angle outside `angle_range`, in degrees. A point that is left with none takes the mesh's.
std::vector<WeightedFace> accumulated_faces(Job& job, const Mesh& mesh, const Rim& rim,
                                            std::array<double, 2> angle_range);

/// The two points that are farthest apart, pinned to (0, 0) and (1, 0).
std::vector<Pin> farthest_pins(const std::vector<Vec3>& points);

/// Algorithm 1.
std::vector<Vec2> dncp_map(Job& job, const Mesh& mesh, const Rim& rim, const FlatOptions& options);

/// Algorithm 2: Algorithm 1 on each part, then partial welding. The surface must have no holes.
std::vector<Vec2> welded_map(Job& job, const Mesh& mesh, const FlatOptions& options);

}  // namespace conformesh

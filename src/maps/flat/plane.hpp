#pragma once

#include "device/job.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

/// The conformal map that keeps lengths along the outer boundary, which of all conformal maps
/// changes areas least. The boundary is centred on the origin, and turned as the surface is seen
/// along the nearest coordinate axis. Lengths are multiplied by `unit`.
std::vector<Vec2> free_boundary_map(Job& job, const Mesh& mesh, const Rim& rim, double unit = 1);

/// The rotation that best matches the image of a loop to its view along a coordinate axis. Up is y
/// in the views along z and x, and z in the view along y.
Vec2 upright_rotation(const Mesh& mesh, const Loop& loop, const std::vector<Vec2>& image);

/// Moves the image by z -> factor (z - centre).
void move_image(Device& device, std::vector<Vec2>& image, Vec2 centre, Vec2 factor);

}  // namespace conformesh

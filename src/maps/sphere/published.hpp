// The two published maps of bare points onto the sphere. Each returns a unit vector for every
// vertex, in either handedness. Their papers then take the spherical Delaunay triangulation.
#pragma once

#include "conformesh/options.hpp"
#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

/// Algorithms 1 and 2 of Choi, Ho and Lui 2016, with the MLS weight options.sphere.weight.
std::vector<Vec3> north_south_map(Job& job, const Surface& surface, const Options& options);

/// Zwicker and Gotsman 2004, with uniform, inverse-length or adaptive options.sphere.weight.
std::vector<Vec3> relaxation_map(Job& job, const Surface& surface, const Options& options);

/// Whether so many faces of the first mesh are flipped against the rest that the image's own
/// triangulation will not follow the surface.
bool is_tangled(Device& device, const Mesh& mesh, const std::vector<Vec3>& image);

}  // namespace conformesh

#pragma once

#include "conformesh/flat.hpp"
#include "device/job.hpp"
#include "maps/flat/rim.hpp"

namespace conformesh {

/// The point cloud Beltrami coefficient at `count` of the points, spread evenly over their order,
/// which should be spatial. See conformesh/distortion.hpp.
Array<Vec2> sample_point_beltrami(Device& device, Span<const Vec3> points, Span<const Vec2> image,
                                  Index count);

/// Sets every figure but the modulus.
void add_flat_figures(Job& job, const Mesh& mesh, const Rim& rim, const std::vector<Vec2>& image,
                      Index most_samples, FlatFigures& figures);

}  // namespace conformesh

#pragma once

#include "conformesh/remesh.hpp"
#include "device/job.hpp"

namespace conformesh {

/// The public remesh() on a given device.
std::vector<Remeshed> remesh(Job& job, PointsView points, const RemeshOptions& grid,
                             const Options& options);

}  // namespace conformesh

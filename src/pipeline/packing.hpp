#pragma once

#include <vector>

#include "device/device.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh {

/// Shifts flat images so that their bounding boxes do not overlap. The first stays where it is.
void pack_side_by_side(Device& device, const std::vector<std::vector<Vec3>*>& images);

}  // namespace conformesh

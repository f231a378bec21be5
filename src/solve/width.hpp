#pragma once

#include "conformesh/error.hpp"
#include "device/device.hpp"

namespace conformesh {

/// Launches Kernel<width>{members...}.
template <template <int> class Kernel, class... Members>
void launch_width(Device& device, int width, std::int64_t count, const Members&... members) {
  if (width == 1) return launch(device, count, Kernel<1>{members...});
  if (width == 2) return launch(device, count, Kernel<2>{members...});
  if (width == 3) return launch(device, count, Kernel<3>{members...});
  throw InputError("a solve takes one, two or three right-hand sides at a time");
}

}  // namespace conformesh

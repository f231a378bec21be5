#pragma once

#include "device/cpu_device.hpp"

namespace conformesh {

/// A stable parallel sort of host arrays by key.
void radix_sort(CpuDevice& device, Span<std::uint64_t> keys, Span<Index> values);

}  // namespace conformesh

// Numbers whose type is known only at run time.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "conformesh/io.hpp"
#include "kernels/cpu/load.hpp"

namespace conformesh::io {

static_assert(std::endian::native == std::endian::little, "the writers copy numbers as they are");

/// Calls `work` with a zero of the C++ type that `type` names.
template <class Work>
auto with_type(ScalarType type, const Work& work) {
  switch (type) {
    case ScalarType::int8:
      return work(std::int8_t{});
    case ScalarType::uint8:
      return work(std::uint8_t{});
    case ScalarType::int16:
      return work(std::int16_t{});
    case ScalarType::uint16:
      return work(std::uint16_t{});
    case ScalarType::int32:
      return work(std::int32_t{});
    case ScalarType::uint32:
      return work(std::uint32_t{});
    case ScalarType::float32:
      return work(float{});
    default:
      return work(double{});
  }
}

inline std::size_t size_of(ScalarType type) {
  return with_type(type, [](auto zero) { return sizeof zero; });
}

inline bool is_integer(ScalarType type) { return type < ScalarType::float32; }

/// The value at an address of any alignment.
using cpu::load;

inline double load(ScalarType type, const void* from) {
  return with_type(type, [&](auto zero) -> double { return load<decltype(zero)>(from); });
}

/// The nearest T. For an integer type, NaN becomes 0.
template <class T>
T nearest(double value) {
  if constexpr (std::is_integral_v<T>) {
    using Limits = std::numeric_limits<T>;
    if (std::isnan(value)) return 0;
    const double held = std::clamp<double>(value, Limits::min(), Limits::max());
    return static_cast<T>(held + (held < 0 ? -0.5 : 0.5));
  } else {
    return static_cast<T>(value);
  }
}

inline void store(ScalarType type, void* to, double value) {
  with_type(type, [&](auto zero) {
    const auto converted = nearest<decltype(zero)>(value);
    std::memcpy(to, &converted, sizeof converted);
  });
}

/// The product, or the largest number if it overflows.
inline std::uint64_t saturated_product(std::uint64_t a, std::uint64_t b) {
  return b != 0 && a > UINT64_MAX / b ? UINT64_MAX : a * b;
}

inline bool is_finite(const Point& p) {
  return std::isfinite(p[0]) && std::isfinite(p[1]) && std::isfinite(p[2]);
}

}  // namespace conformesh::io

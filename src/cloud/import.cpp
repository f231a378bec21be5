#include <fmt/core.h>

#include "cloud/cloud.hpp"
#include "conformesh/error.hpp"
#include "kernels/cloud/cleaning.hpp"

namespace conformesh {

Array<Vec3> import_points(Device& device, PointsView view) {
  if (view.count > kMaxPoints) {
    throw InputError(
        fmt::format("there are {} points, and the limit is {}; split or thin the cloud", view.count,
                    kMaxPoints));
  }
  if (view.count == 0) return {};
  const bool single = view.precision == Precision::float32;
  const std::size_t scalar = single ? sizeof(float) : sizeof(double);
  if (view.data == nullptr) throw InputError("the pointer to the points is null");
  if (view.stride < 3 * scalar || view.stride % scalar != 0 ||
      reinterpret_cast<std::uintptr_t>(view.data) % scalar != 0) {
    throw InputError(
        fmt::format("the rows have a stride of {} bytes; it must be at least {}, and both it and "
                    "the first row's address a multiple of {}",
                    view.stride, 3 * scalar, scalar));
  }

  const auto count = static_cast<std::int64_t>(view.count);
  const std::span bytes(static_cast<const unsigned char*>(view.data),
                        (view.count - 1) * view.stride + 3 * scalar);
  const bool resident = view.memory == Memory::cuda;
  const Mirror<const unsigned char> mirror(device, resident ? bytes.first(0) : bytes);
  Array<Vec3> points(device, count);
  launch(device, count,
         kernels::ImportRows{
             resident ? Span<const unsigned char>{bytes.data(), std::ssize(bytes)} : mirror.span(),
             static_cast<std::int64_t>(view.stride), single, points});
  return points;
}

}  // namespace conformesh

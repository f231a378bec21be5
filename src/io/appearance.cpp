#include "io/appearance.hpp"

#include <fmt/core.h>

#include "io/text.hpp"
#include "io/untyped.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh::io {

Colours::Colours(const Table& table) {
  const std::array channels{table.find("red"), table.find("green"), table.find("blue"),
                            table.find("alpha")};
  if (channels[0] == nullptr || channels[1] == nullptr || channels[2] == nullptr) return;
  channels_ = channels;
  std::array<double, 4> largest{};
  for (int k = 0; k < 4 && channels[k] != nullptr; ++k) {
    if (channels[k]->type == ScalarType::uint8) {
      largest[k] = 255;
      continue;
    }
    for (std::size_t v = 0; v < table.vertex_count(); ++v) {
      largest[k] = std::max(largest[k], (*channels[k])[v]);
    }
  }
  scales_.fill(colour_scale(std::max({largest[0], largest[1], largest[2]})));
  scales_[3] = colour_scale(largest[3]);
}

std::array<std::uint8_t, 4> Colours::operator[](std::size_t vertex) const {
  std::array<std::uint8_t, 4> colour{0, 0, 0, 255};
  for (int k = 0; k < 4 && channels_[k] != nullptr; ++k) {
    colour[k] = nearest<std::uint8_t>(scales_[k] * (*channels_[k])[vertex]);
  }
  return colour;
}

Texture::Texture(const Table& table) : map_(table.map), tau_(table.tau) {
  std::array<double, 2> high{-HUGE_VAL, -HUGE_VAL};
  for (const Point& p : map_) {
    spherical_ = spherical_ || p[2] != 0;
    for (int axis = 0; axis < 2; ++axis) {
      low_[axis] = std::min(low_[axis], p[axis]);
      high[axis] = std::max(high[axis], p[axis]);
    }
  }
  size_ = std::max({high[0] - low_[0], high[1] - low_[1], std::numeric_limits<double>::min()});
  // Components in different domains share no one rule, and each but a sphere keeps its own shape.
  if (table.find("component") != nullptr) tau_.reset();
}

std::array<double, 2> Texture::operator[](std::size_t vertex) const {
  const auto [x, y, z] = map_[vertex];
  if (tau_) {
    const double t = y / tau_->imag();
    const double s = x - t * tau_->real();
    return {s - std::floor(s), t - std::floor(t)};
  }
  const bool on_sphere = spherical_ && std::abs(x * x + y * y + z * z - 1) < 1e-6;
  if (!on_sphere) return {(x - low_[0]) / size_, (y - low_[1]) / size_};
  return {0.5 + std::atan2(y, x) / (2 * kPi), 0.5 + std::atan2(z, std::hypot(x, y)) / kPi};
}

void warn_of_lost_properties(Job& job, const Table& table, std::string_view format,
                             bool holds_colours) {
  std::string lost;
  for (std::size_t c = table.first_property; c < table.columns.size(); ++c) {
    const std::string& name = table.columns[c].name;
    if (holds_colours && is_one_of(name, "red green blue alpha")) continue;
    lost += (lost.empty() ? "" : ", ") + name;
  }
  if (lost.empty()) return;
  job.warn(fmt::format("{} has no place for {}. Write PLY to keep them", format, lost));
}

}  // namespace conformesh::io

// Colours and texture coordinates, for the formats that have a fixed place for them.
#pragma once

#include <complex>

#include "io/table.hpp"

namespace conformesh::io {

/// Red, green, blue and alpha from 0 to 255, whatever range the properties have.
class Colours {
 public:
  explicit Colours(const Table& table);

  bool empty() const { return channels_[0] == nullptr; }
  std::array<std::uint8_t, 4> operator[](std::size_t vertex) const;

 private:
  std::array<const Column*, 4> channels_{};
  std::array<double, 4> scales_{};
};

/// The map in the unit square: longitude and latitude on the sphere, the shares of the two periods
/// on the torus, and otherwise the map itself, scaled alike in both directions.
class Texture {
 public:
  explicit Texture(const Table& table);

  bool empty() const { return map_.empty(); }
  std::array<double, 2> operator[](std::size_t vertex) const;

  /// Whether 0 and 1 are the same place in a coordinate.
  bool wraps(int axis) const { return tau_ || (spherical_ && axis == 0); }

 private:
  std::span<const Point> map_;
  bool spherical_ = false;
  std::optional<std::complex<double>> tau_;
  std::array<double, 2> low_{HUGE_VAL, HUGE_VAL};
  double size_ = 0;
};

/// Warns of the properties for which a format has no place.
void warn_of_lost_properties(Job& job, const Table& table, std::string_view format,
                             bool holds_colours);

}  // namespace conformesh::io

#include "io/untyped.hpp"

#include "io/cloud_builder.hpp"
#include "io/text.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh::io {
namespace {

bool are_unnamed(std::span<const Property> columns) {
  return std::all_of(columns.begin(), columns.end(),
                     [](const Property& column) { return column.name.starts_with(kUnnamed); });
}

/// Whether `holds` is true of a column's every value.
template <class Predicate>
bool all_values(const Property& column, const Predicate& holds) {
  return with_type(column.type, [&](auto zero) {
    for (std::size_t at = 0; at < column.bytes.size(); at += sizeof zero) {
      if (!holds(load<decltype(zero)>(&column.bytes[at]))) return false;
    }
    return true;
  });
}

bool is_whole(double value) { return value == nearest<std::int32_t>(value); }

bool are_normals(std::span<const Property> triple) {
  for (std::size_t row = 0, rows = triple[0].size(); row < rows; ++row) {
    double length2 = 0;
    for (const Property& part : triple) length2 += square(part[row]);
    if (length2 > 0 && std::abs(length2 - 1) > 0.05) return false;
  }
  return true;
}

bool are_colours(std::span<const Property> triple) {
  bool bytes = true;
  bool shares = true;
  for (const Property& part : triple) {
    bytes = bytes && all_values(part, [](double v) { return v >= 0 && v <= 255 && is_whole(v); });
    shares = shares && all_values(part, [](double v) { return v >= 0 && v <= 1; });
  }
  return bytes || shares;
}

void convert(Property& property, ScalarType type, double scale) {
  std::vector<std::byte> bytes(property.size() * size_of(type));
  std::byte* to = bytes.data();
  with_type(type, [&](auto zero) {
    all_values(property, [&](double value) {
      const auto converted = nearest<decltype(zero)>(scale * value);
      std::memcpy(to, &converted, sizeof converted);
      to += sizeof converted;
      return true;
    });
  });
  property.bytes = std::move(bytes);
  property.type = type;
}

}  // namespace

void recognise_columns(PointCloud& cloud) {
  std::vector<Property>& columns = cloud.properties;
  if (are_unnamed(columns)) {
    for (std::size_t first = 0; first + 3 <= columns.size(); ++first) {
      if (!are_normals({&columns[first], 3})) continue;
      columns.erase(columns.begin() + first, columns.begin() + first + 3);
      break;
    }
  }
  if (are_unnamed(columns) && (columns.size() == 3 || columns.size() == 4)) {
    // Of four columns the first is an intensity, as in .pts, unless the last is an opaque alpha.
    const bool opaque =
        columns.size() == 4 && all_values(columns[3], [](double v) { return v == 255 || v == 1; });
    const std::size_t first = columns.size() == 4 && !opaque && are_colours({&columns[1], 3});
    if (are_colours({&columns[first], 3})) {
      columns[first].name = "red";
      columns[first + 1].name = "green";
      columns[first + 2].name = "blue";
      if (first == 1) columns[0].name = "intensity";
    }
  }
  narrow_colours(cloud);
}

void narrow_colours(PointCloud& cloud) {
  double largest = 0;
  bool whole = true;
  for (const Property& channel : cloud.properties) {
    if (!is_one_of(channel.name, "red green blue")) continue;
    const bool in_range = all_values(channel, [&](double value) {
      largest = std::max(largest, value);
      whole = whole && is_whole(value);
      return !(value < 0 || value > 65535);
    });
    if (!in_range) return;
  }
  if (largest > 255 && !whole) return;
  for (Property& channel : cloud.properties) {
    if (is_one_of(channel.name, "red green blue")) {
      convert(channel, ScalarType::uint8, colour_scale(largest));
    } else if (channel.name == "alpha" && largest > 0) {
      const bool shares = all_values(channel, [](double value) { return value <= 1; });
      convert(channel, ScalarType::uint8, shares ? 255 : colour_scale(largest));
    }
  }
}

void narrow_whole_numbers(PointCloud& cloud) {
  for (Property& property : cloud.properties) {
    if (property.type == ScalarType::float64 && all_values(property, is_whole)) {
      convert(property, ScalarType::int32, 1);
    }
  }
}

}  // namespace conformesh::io

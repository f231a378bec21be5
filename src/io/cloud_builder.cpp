#include "io/cloud_builder.hpp"

#include <fmt/core.h>

#include <set>

#include "conformesh/error.hpp"
#include "device/host_pages.hpp"
#include "io/input_file.hpp"
#include "io/text.hpp"

namespace conformesh::io {
namespace {

constexpr std::string_view kAxes[] = {"x", "y", "z"};
constexpr std::string_view kChannels[] = {"red", "green", "blue", "alpha"};

/// The names under which the columns are kept. A repeated name gets a number.
std::vector<std::string> distinct_names(const std::vector<Heading>& headings) {
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const Heading& heading : headings) {
    std::string name = canonical_name(heading.name);
    while (!name.empty() && !taken.insert(name).second) name += fmt::format("_{}", names.size());
    names.push_back(std::move(name));
  }
  // Single letters are colours only as a set.
  if (taken.contains("r") && taken.contains("g") && taken.contains("b")) {
    for (const std::string_view channel : kChannels) {
      if (taken.contains(std::string(channel))) break;
      std::replace(names.begin(), names.end(), std::string(1, channel[0]), std::string(channel));
    }
  }
  return names;
}

[[noreturn]] void fail_for_memory(const Source& source, std::uint64_t rows, std::size_t bytes) {
  throw OutOfMemory(fmt::format(
      "{}: reading its {} points needs {} MB of memory, more than there is. Allow more memory, or "
      "thin or split the cloud",
      source.name, rows, bytes / 1'000'000));
}

double half_to_double(std::uint16_t bits) {
  const int exponent = (bits >> 10) & 31;
  const int fraction = bits & 1023;
  if (exponent == 31) return NAN;
  const double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
  return bits >> 15 ? -size : size;
}

}  // namespace

std::string canonical_name(std::string_view name) {
  std::string lower = lower_case(name);
  for (const std::string_view axis : kAxes) {
    if (lower == axis) return lower;
    for (const std::string_view normal : {"n", "normal_", "normal"}) {
      if (lower.starts_with(normal) && lower.substr(normal.size()) == axis) return "";
    }
  }
  for (const std::string_view channel : kChannels) {
    if (lower == channel.substr(0, 1)) return lower;
    if (lower == channel || lower == fmt::format("diffuse_{}", channel))
      return std::string(channel);
  }
  std::string kept(name);
  for (char& c : kept) {
    if (c <= ' ' || c > '~' || std::strchr("\"',;\\", c) != nullptr) c = '_';
  }
  return kept;
}

CloudBuilder::CloudBuilder(const Source& source, const std::vector<Heading>& headings,
                           std::uint64_t rows)
    : targets_(headings.size()) {
  if (rows == 0) source.fail("holds no points. Check what was exported");
  if (rows > kMaxPoints) {
    source.fail(fmt::format("holds {} points, and the limit is {}. Thin or split the cloud", rows,
                            kMaxPoints));
  }
  std::vector<std::string> names = distinct_names(headings);
  std::array<std::size_t, 3> axis_column{};
  bool single = true;
  for (int axis = 0; axis < 3; ++axis) {
    axis_column[axis] = std::find(names.begin(), names.end(), kAxes[axis]) - names.begin();
    if (axis_column[axis] == names.size()) {
      source.fail(
          fmt::format("its points have no \"{}\". Export them with x, y and z", kAxes[axis]));
    }
    single = single && headings[axis_column[axis]].type == ScalarType::float32;
    names[axis_column[axis]].clear();
  }

  const ScalarType type = single ? ScalarType::float32 : ScalarType::float64;
  std::size_t bytes = 3 * size_of(type) * rows;
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (!names[c].empty()) bytes += size_of(headings[c].type) * rows;
  }
  if (bytes > physical_memory()) fail_for_memory(source, rows, bytes);
  try {
    ThreadPool& threads = source.job.device().host_threads();
    single ? resize_on(threads, cloud_.floats, 3 * rows)
           : resize_on(threads, cloud_.doubles, 3 * rows);
    for (std::size_t c = 0; c < names.size(); ++c) {
      if (names[c].empty()) continue;
      Property& property = cloud_.properties.emplace_back();
      property.name = names[c];
      property.type = headings[c].type;
      property.bytes.resize(size_of(property.type) * rows);
      targets_[c] = {property.bytes.data(), size_of(property.type), property.type};
    }
  } catch (const std::bad_alloc&) {
    fail_for_memory(source, rows, bytes);
  }
  std::byte* xyz = single ? reinterpret_cast<std::byte*>(cloud_.floats.data())
                          : reinterpret_cast<std::byte*>(cloud_.doubles.data());
  for (int axis = 0; axis < 3; ++axis) {
    targets_[axis_column[axis]] = {xyz + axis * size_of(type), 3 * size_of(type), type};
  }
}

bool Encoding::is_valid() const {
  const bool known_kind = kind == 'i' || kind == 'u' || (kind == 'f' && size > 1);
  return known_kind && size <= 8 && std::has_single_bit(size);
}

ScalarType Encoding::type() const {
  if (size == 8) return ScalarType::float64;
  if (kind == 'f') return ScalarType::float32;
  if (size == 4) return kind == 'i' ? ScalarType::int32 : ScalarType::uint32;
  if (size == 2) return kind == 'i' ? ScalarType::int16 : ScalarType::uint16;
  return kind == 'i' ? ScalarType::int8 : ScalarType::uint8;
}

double Encoding::decode(const char* from) const {
  char swapped[8] = {};
  if (big_endian) {
    std::reverse_copy(from, from + std::min(size, sizeof swapped), swapped);
    from = swapped;
  }
  if (size == 8 && kind == 'i') return static_cast<double>(load<std::int64_t>(from));
  if (size == 8 && kind == 'u') return static_cast<double>(load<std::uint64_t>(from));
  if (size == 2 && kind == 'f') return half_to_double(load<std::uint16_t>(from));
  return load(type(), from);
}

PointCloud read_fields(const Source& source, std::string_view body, std::span<const Field> fields,
                       std::uint64_t rows) {
  std::vector<Heading> headings;
  headings.reserve(fields.size());
  for (const Field& field : fields) headings.push_back({field.name, field.encoding.type()});
  CloudBuilder builder(source, headings, rows);

  constexpr std::size_t kBlock = 4096;
  const auto blocks = static_cast<Index>((rows + kBlock - 1) / kBlock);
  source.job.device().host_threads().for_each(blocks, [&](Index block) {
    source.job.poll();
    const std::size_t last = std::min<std::size_t>(rows, (block + 1) * kBlock);
    for (std::size_t c = 0; c < fields.size(); ++c) {
      if (!builder.wants(c)) continue;
      const Field& field = fields[c];
      for (std::size_t row = block * kBlock; row < last; ++row) {
        builder.set(c, row, field.encoding.decode(&body[field.offset + row * field.stride]));
      }
    }
  });
  return builder.finish();
}

Point point_at(PointsView points, std::size_t row) {
  const std::byte* at = static_cast<const std::byte*>(points.data) + row * points.stride;
  if (points.precision == Precision::float64) return load<Point>(at);
  const auto single = load<std::array<float, 3>>(at);
  return {single[0], single[1], single[2]};
}

bool fits_floats(PointsView points) {
  Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Point high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  double error = 0;
  for (std::size_t row = 0; row < points.count; ++row) {
    const Point p = point_at(points, row);
    if (!is_finite(p)) continue;
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], p[axis]);
      high[axis] = std::max(high[axis], p[axis]);
      error = std::max(error, std::abs(p[axis] - static_cast<float>(p[axis])));
    }
  }
  const double size = std::max({0.0, high[0] - low[0], high[1] - low[1], high[2] - low[2]});
  return std::isfinite(error) && error <= 1e-6 * size;
}

bool widen_coordinates(std::vector<Heading>& headings) {
  bool single = true;
  for (Heading& heading : headings) {
    const std::string name = lower_case(heading.name);
    if (name != "x" && name != "y" && name != "z") continue;
    single = single && heading.type == ScalarType::float32;
    heading.type = ScalarType::float64;
  }
  return single;
}

void narrow_to_floats(PointCloud& cloud) {
  if (cloud.doubles.empty() || !fits_floats(cloud.view())) return;
  cloud.floats.assign(cloud.doubles.begin(), cloud.doubles.end());
  cloud.doubles = std::vector<double>();
}

}  // namespace conformesh::io

// ASPRS LAS 1.0 to 1.4, point formats 0 to 10.
#include <fmt/core.h>

#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/untyped.hpp"

namespace conformesh::io {
namespace {

/// Byte offsets in the public header block.
namespace las {
constexpr std::size_t kMinorVersion = 25;
constexpr std::size_t kPointsOffset = 96;
constexpr std::size_t kPointFormat = 104;
constexpr std::size_t kRecordLength = 105;
constexpr std::size_t kLegacyCount = 107;
constexpr std::size_t kScale = 131;
constexpr std::size_t kOffset = 155;
constexpr std::size_t kHeaderEnd = 227;
constexpr std::size_t kCount = 247;
}  // namespace las

/// A point format's least length, and the offsets of its time and colour, or 0.
struct LasRecord {
  std::size_t bytes, time, colour;
};
constexpr LasRecord kLasRecords[] = {{20, 0, 0},   {28, 20, 0},  {26, 0, 20}, {34, 20, 28},
                                     {57, 20, 0},  {63, 20, 28}, {30, 22, 0}, {36, 22, 30},
                                     {38, 22, 30}, {59, 22, 0},  {67, 22, 30}};

std::vector<Field> las_fields(unsigned format, std::size_t stride) {
  const LasRecord& record = kLasRecords[format];
  const bool extended = format >= 6;
  std::vector<Field> fields = {{"x", {'i', 4}, 0, stride},
                               {"y", {'i', 4}, 4, stride},
                               {"z", {'i', 4}, 8, stride},
                               {"intensity", {'u', 2}, 12, stride},
                               {"return_number", {'u', 1}, 14, stride},
                               {"classification", {'u', 1}, extended ? 16U : 15U, stride},
                               {"point_source_id", {'u', 2}, extended ? 20U : 18U, stride}};
  if (record.time != 0) fields.push_back({"gps_time", {'f', 8}, record.time, stride});
  if (record.colour != 0) {
    fields.push_back({"red", {'u', 2}, record.colour, stride});
    fields.push_back({"green", {'u', 2}, record.colour + 2, stride});
    fields.push_back({"blue", {'u', 2}, record.colour + 4, stride});
  }
  return fields;
}

/// Clears the flags that share a byte with the return number and the class.
void mask_las_flags(PointCloud& cloud, bool extended) {
  for (Property& property : cloud.properties) {
    std::byte mask{255};
    if (property.name == "return_number") mask = extended ? std::byte{15} : std::byte{7};
    if (property.name == "classification" && !extended) mask = std::byte{31};
    if (mask == std::byte{255}) continue;
    for (std::byte& value : property.bytes) value &= mask;
  }
}

}  // namespace

PointCloud read_las(const Source& source) {
  const std::string_view bytes = source.bytes;
  if (bytes.size() < las::kHeaderEnd) source.fail("the LAS header is truncated. Copy it again");
  const unsigned format = load<std::uint8_t>(&bytes[las::kPointFormat]);
  if (format >= 64) {
    source.fail(
        "is compressed LAS (LAZ). Convert it first: laszip -i IN.laz -o OUT.las, or "
        "pdal translate IN.laz OUT.las");
  }
  const std::size_t start = load<std::uint32_t>(&bytes[las::kPointsOffset]);
  const std::size_t stride = load<std::uint16_t>(&bytes[las::kRecordLength]);
  const auto scale = load<Point>(&bytes[las::kScale]);
  const auto offset = load<Point>(&bytes[las::kOffset]);
  if (format >= std::size(kLasRecords) || stride < kLasRecords[format].bytes ||
      start < las::kHeaderEnd || !is_finite(scale) || !is_finite(offset) ||
      std::count(scale.begin(), scale.end(), 0.0) > 0) {
    source.fail(
        fmt::format("the LAS header is damaged (point format {}, {} bytes a point, scale "
                    "{}). Export it again",
                    format, stride, scale[0]));
  }
  std::uint64_t count = load<std::uint32_t>(&bytes[las::kLegacyCount]);
  if (bytes[las::kMinorVersion] >= 4 && std::min(start, bytes.size()) >= las::kCount + 8) {
    count = std::max(count, load<std::uint64_t>(&bytes[las::kCount]));
  }
  const std::string_view body = bytes.substr(std::min(start, bytes.size()));
  if (body.size() / stride < count) source.fail_truncated(count, body.size() / stride);

  PointCloud cloud = read_fields(source, body, las_fields(format, stride), count);
  for (std::size_t i = 0; i < cloud.doubles.size(); ++i) {
    cloud.doubles[i] = cloud.doubles[i] * scale[i % 3] + offset[i % 3];
  }
  mask_las_flags(cloud, format >= 6);
  narrow_colours(cloud);
  return cloud;
}

}  // namespace conformesh::io

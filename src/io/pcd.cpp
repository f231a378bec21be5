// The Point Cloud Library's format, versions 0.5 to 0.7.
#include <fmt/core.h>

#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/text.hpp"

namespace conformesh::io {
namespace {

/// The bytes of a packed colour, lowest first.
constexpr const char* kPackedChannels[] = {"blue", "green", "red", "alpha"};

struct PcdField {
  std::string name;
  Encoding encoding;
  std::uint64_t count = 1;

  bool is_scalar() const { return count == 1 && name != "_"; }
  std::size_t bytes() const { return encoding.size * count; }
  /// The bytes of the colour that it packs, in the order red, green, blue, alpha.
  std::vector<std::size_t> packed_bytes() const {
    if (count != 1 || encoding.size != 4 || !is_one_of(name, "rgb rgba")) return {};
    if (name == "rgb") return {2, 1, 0};
    return {2, 1, 0, 3};
  }
};

struct PcdHeader {
  std::vector<PcdField> fields;
  std::uint64_t points = 0;
  std::size_t point_bytes = 0;
  std::string data;
  std::string_view body;
};

using Words = std::vector<std::string_view>;

void set_pcd_fields(const Source& source, const Words& names, const Words& sizes,
                    const Words& types, const Words& counts, PcdHeader& header) {
  for (const Words* list : {&sizes, &types, &counts}) {
    if (list->empty() || list->size() == names.size()) continue;
    source.fail_at(list->front(), "this line does not match FIELDS. Export the file again");
  }
  for (std::size_t f = 0; f < names.size(); ++f) {
    PcdField field{std::string(names[f])};
    if (!sizes.empty()) field.encoding.size = to_count(source, sizes[f]);
    if (!types.empty()) field.encoding.kind = lower_case(types[f])[0];
    if (!counts.empty()) field.count = to_count(source, counts[f]);
    if (!field.encoding.is_valid() || field.count > source.bytes.size()) {
      source.fail(fmt::format("field {} has an impossible size, type or count. Export it again",
                              excerpt(field.name)));
    }
    header.point_bytes += field.bytes();
    header.fields.push_back(std::move(field));
  }
  if (header.point_bytes == 0) source.fail("the PCD header has no FIELDS. Export it again");
}

PcdHeader read_pcd_header(const Source& source) {
  PcdHeader header;
  Words names, sizes, types, counts;
  std::optional<std::uint64_t> points;
  std::uint64_t width = 0;
  std::uint64_t height = 1;
  for (header.body = source.bytes; header.data.empty();) {
    if (header.body.empty()) {
      source.fail("the PCD header has no DATA line. The file is truncated: copy it again");
    }
    std::string_view line = take_line(header.body);
    const std::string keyword = lower_case(take_word(line));
    if (keyword == "fields" || keyword == "columns") names = words_of(line);
    if (keyword == "size") sizes = words_of(line);
    if (keyword == "type") types = words_of(line);
    if (keyword == "count") counts = words_of(line);
    if (keyword == "width") width = to_count(source, take_word(line));
    if (keyword == "height") height = to_count(source, take_word(line));
    if (keyword == "points") points = to_count(source, take_word(line));
    if (keyword == "data") header.data = lower_case(take_word(line));
  }
  header.points = points.value_or(saturated_product(width, height));
  set_pcd_fields(source, names, sizes, types, counts, header);
  return header;
}

/// Lehmann's LZF: each control byte starts a literal run, or a copy of earlier output. Returns
/// whether the data fill `out` exactly.
bool decompress_lzf(std::string_view in, std::string& out) {
  std::size_t filled = 0;
  const auto take_byte = [&]() -> std::size_t {
    const auto byte = static_cast<unsigned char>(in.front());
    in.remove_prefix(1);
    return byte;
  };
  while (!in.empty()) {
    const std::size_t control = take_byte();
    if (control < 32) {
      const std::size_t length = control + 1;
      if (length > in.size() || length > out.size() - filled) return false;
      filled += in.copy(&out[filled], length);
      in.remove_prefix(length);
      continue;
    }
    const bool long_copy = control >> 5 == 7;
    if (in.size() < (long_copy ? 2U : 1U)) return false;
    const std::size_t length = (control >> 5) + 2 + (long_copy ? take_byte() : 0);
    const std::size_t distance = ((control & 31) << 8) + take_byte() + 1;
    if (distance > filled || length > out.size() - filled) return false;
    for (std::size_t k = 0; k < length; ++k, ++filled) out[filled] = out[filled - distance];
  }
  return filled == out.size();
}

std::string decompress_pcd(const Source& source, const PcdHeader& header) {
  constexpr std::size_t kBestRatio = 88;  // Three bytes of LZF stand for at most 264.
  if (header.body.size() < 8) source.fail_truncated(header.points, 0);
  const std::size_t packed = load<std::uint32_t>(header.body.data());
  const std::size_t unpacked = load<std::uint32_t>(header.body.data() + 4);
  const std::string_view data = header.body.substr(8, packed);
  if (data.size() < packed) source.fail_truncated(packed, data.size(), "compressed bytes");
  std::string bytes(std::min(unpacked, kBestRatio * packed), '\0');
  if (!decompress_lzf(data, bytes) || bytes.size() != unpacked ||
      unpacked != saturated_product(header.points, header.point_bytes)) {
    source.fail(
        fmt::format("its compressed data are damaged, or not the {} points that the header "
                    "promises. Copy or export it again",
                    header.points));
  }
  return bytes;
}

/// Compressed data hold one field of all points after another.
PointCloud read_binary_pcd(const Source& source, const PcdHeader& header, std::string_view body,
                           bool by_field) {
  const std::size_t found = body.size() / header.point_bytes;
  if (found < header.points) source.fail_truncated(header.points, found);
  std::vector<Field> fields;
  std::size_t offset = 0;
  for (const PcdField& field : header.fields) {
    const std::size_t stride = by_field ? field.bytes() : header.point_bytes;
    for (const std::size_t byte : field.packed_bytes()) {
      fields.push_back({kPackedChannels[byte], {'u', 1}, offset + byte, stride});
    }
    if (field.is_scalar() && field.packed_bytes().empty()) {
      fields.push_back({field.name, field.encoding, offset, stride});
    }
    offset += field.bytes() * (by_field ? header.points : 1);
  }
  return read_fields(source, body, fields, header.points);
}

/// A packed colour is printed as an integer, or as the float that has its bits.
std::uint32_t packed_colour(double printed) {
  const auto whole = nearest<std::uint32_t>(printed);
  if (printed == whole) return whole;
  if (printed == nearest<std::int32_t>(printed)) return nearest<std::int32_t>(printed);
  return std::bit_cast<std::uint32_t>(static_cast<float>(printed));
}

PointCloud read_ascii_pcd(const Source& source, const PcdHeader& header) {
  const Rows rows(source.job, header.body, kHasContent);
  const std::size_t found = std::min(rows.size(), header.body.size() / header.fields.size());
  if (found < header.points) source.fail_truncated(header.points, found);
  if (rows.size() > header.points) {
    source.warn(fmt::format("{} lines beyond POINTS were left out", rows.size() - header.points));
  }
  std::vector<Heading> headings;
  std::vector<std::vector<std::size_t>> packed;
  for (const PcdField& field : header.fields) {
    packed.push_back(field.packed_bytes());
    for (const std::size_t byte : packed.back()) {
      headings.push_back({kPackedChannels[byte], ScalarType::uint8});
    }
    if (packed.back().empty()) {
      headings.push_back({field.is_scalar() ? field.name : "", field.encoding.type()});
    }
  }
  const bool single = widen_coordinates(headings);
  CloudBuilder builder(source, headings, header.points);
  rows.parse(0, header.points, [&](std::size_t row, std::string_view line) {
    std::size_t column = 0;
    for (std::size_t f = 0; f < header.fields.size(); ++f) {
      double value = 0;
      for (std::uint64_t k = 0; k < header.fields[f].count; ++k) value = take_number(source, line);
      if (packed[f].empty()) builder.set(column++, row, value);
      for (const std::size_t byte : packed[f]) {
        builder.set(column++, row, packed_colour(value) >> (8 * byte) & 255);
      }
    }
    if (kHasContent(line)) source.fail_at(line, "more numbers than FIELDS. Export the file again");
  });
  PointCloud cloud = builder.finish();
  if (single) narrow_to_floats(cloud);
  return cloud;
}

PointCloud read_pcd_body(const Source& source, const PcdHeader& header) {
  if (header.data == "ascii") return read_ascii_pcd(source, header);
  if (header.data == "binary") return read_binary_pcd(source, header, header.body, false);
  if (header.data == "binary_compressed") {
    return read_binary_pcd(source, header, decompress_pcd(source, header), true);
  }
  source.fail(fmt::format("{} is no kind of PCD data. Export it again", excerpt(header.data)));
}

}  // namespace

PointCloud read_pcd(const Source& source) {
  PointCloud cloud = read_pcd_body(source, read_pcd_header(source));
  // Many scanners leave the alpha byte zero, which would make the mesh invisible.
  std::erase_if(cloud.properties, [](const Property& property) {
    const auto& bytes = property.bytes;
    return property.name == "alpha" &&
           std::all_of(bytes.begin(), bytes.end(), [](std::byte b) { return b == std::byte{0}; });
  });
  return cloud;
}

}  // namespace conformesh::io

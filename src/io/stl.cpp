// STL stores three corners for every triangle. Its rows are the distinct corners, in the order in
// which they first appear.
#include <fmt/core.h>

#include "io/appearance.hpp"
#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/text.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh::io {
namespace {

constexpr std::size_t kStlTitleBytes = 80;
constexpr std::size_t kStlHeaderBytes = 84;
constexpr std::size_t kStlFacetBytes = 50;

using Bits = std::array<std::uint64_t, 3>;

Bits bits_of(const Point& p) {
  return std::bit_cast<Bits>(Point{p[0] + 0.0, p[1] + 0.0, p[2] + 0.0});  // -0 + 0 is 0.
}

PointCloud distinct_corners(const Source& source, std::size_t corners,
                            FunctionRef<Point(std::size_t)> corner_at, ScalarType type) {
  if (corners / 6 > kMaxPoints) source.fail("holds too many triangles. Thin or split the mesh");
  constexpr std::uint32_t kFree = ~0U;
  std::vector<std::uint32_t> slots(std::bit_ceil(corners + corners / 2 + 1), kFree);
  std::vector<std::uint32_t> firsts;
  for (std::size_t corner = 0; corner < corners; ++corner) {
    if (corner % 65536 == 0) source.job.poll();
    const Bits bits = bits_of(corner_at(corner));
    std::size_t slot = 0;
    for (const std::uint64_t word : bits) slot = scramble(scramble(slot ^ word) ^ (word >> 32));
    for (slot &= slots.size() - 1; slots[slot] != kFree; slot = (slot + 1) & (slots.size() - 1)) {
      if (bits_of(corner_at(slots[slot])) == bits) break;
    }
    if (slots[slot] == kFree) firsts.push_back(slots[slot] = static_cast<std::uint32_t>(corner));
  }
  CloudBuilder builder(source, {{"x", type}, {"y", type}, {"z", type}}, firsts.size());
  for (std::size_t row = 0; row < firsts.size(); ++row) {
    const Point p = corner_at(firsts[row]);
    for (int axis = 0; axis < 3; ++axis) builder.set(axis, row, p[axis]);
  }
  return builder.finish();
}

constexpr auto kIsStlVertex = [](std::string_view line) {
  const std::string_view word = take_word(line);
  return word == "vertex" || word == "VERTEX" || word == "Vertex";
};

void append_floats(std::string& out, Vec3 v) {
  append_bytes(
      out, std::array{static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)});
}

}  // namespace

PointCloud read_binary_stl(const Source& source) {
  if (source.bytes.size() < kStlHeaderBytes) source.fail("is too short for STL. Copy it again");
  const std::size_t facets = load<std::uint32_t>(&source.bytes[kStlTitleBytes]);
  const std::string_view body = source.bytes.substr(kStlHeaderBytes);
  if (body.size() / kStlFacetBytes < facets) {
    source.fail_truncated(facets, body.size() / kStlFacetBytes, "triangles");
  }
  if (body.size() / kStlFacetBytes > facets) {
    source.warn(fmt::format("the bytes after its {} triangles were left out", facets));
  }
  const auto corner_at = [&](std::size_t corner) -> Point {
    using Floats = std::array<float, 3>;
    const auto p =
        load<Floats>(&body[corner / 3 * kStlFacetBytes + (1 + corner % 3) * sizeof(Floats)]);
    return {p[0], p[1], p[2]};
  };
  return distinct_corners(source, 3 * facets, corner_at, ScalarType::float32);
}

PointCloud read_ascii_stl(const Source& source) {
  const Rows rows(source.job, source.bytes, kIsStlVertex);
  const std::string_view text = trim(source.bytes);
  const std::string ending =
      lower_case(text.substr(text.size() - std::min<std::size_t>(text.size(), 1024)));
  if (rows.size() % 3 != 0 || ending.find("endsolid") == ending.npos) {
    source.fail(
        "the STL text ends without \"endsolid\", or within a triangle. It is truncated or "
        "damaged: copy or export it again");
  }
  std::vector<Point> corners(rows.size());
  rows.parse(0, rows.size(), [&](std::size_t row, std::string_view line) {
    take_word(line);
    for (double& coordinate : corners[row]) coordinate = take_number(source, line);
  });
  return distinct_corners(
      source, corners.size(), [&](std::size_t corner) { return corners[corner]; },
      ScalarType::float64);
}

void write_stl(Job& job, const Table& table, OutputFile& file) {
  warn_of_lost_properties(job, table, "STL", false);
  if (!fits_floats(table.positions)) {
    job.warn(
        "STL has only single precision, which cannot hold these coordinates, so the vertices "
        "have moved. Write PLY or OBJ, or shift the cloud to the origin");
  }
  std::string header = "binary STL from conformesh";
  header.resize(kStlTitleBytes, ' ');
  append_bytes(header, static_cast<std::uint32_t>(table.triangle_count()));
  file.write(header);
  const auto position = [&](std::int32_t v) {
    return std::bit_cast<Vec3>(point_at(table.positions, v));
  };
  file.write_items(
      job, table.triangle_count(), [&](std::size_t first, std::size_t last, auto& out) {
        for (std::size_t t = first; t < last; ++t) {
          const auto [a, b, c] = table.triangle(t);
          append_floats(out, normalized(area_normal(position(a), position(b), position(c))));
          for (const std::int32_t vertex : {a, b, c}) append_floats(out, position(vertex));
          append_bytes(out, std::uint16_t{0});
        }
      });
}

}  // namespace conformesh::io

// Geomview's object file format, as text. Its keyword says what follows x y z on a vertex's line:
// N a normal, then C a colour, then ST texture coordinates.
#include <fmt/core.h>

#include "io/appearance.hpp"
#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/text.hpp"
#include "io/untyped.hpp"

namespace conformesh::io {
namespace {

struct OffHeader {
  std::string prefix;  ///< What comes before "off" in the keyword.
  std::uint64_t vertices = 0;
  std::uint64_t faces = 0;
  std::string_view body;
};

OffHeader read_off_header(const Source& source) {
  OffHeader header;
  header.body = source.bytes;
  const auto next_line = [&] {
    while (!header.body.empty()) {
      const std::string_view line = take_line(header.body);
      if (kHasContent(line)) return trim(line.substr(0, line.find('#')));
    }
    source.fail("the OFF header has no counts. The file is truncated: copy it again");
  };
  std::string_view line = next_line();
  const std::string lower = lower_case(line);
  // The keyword may be missing, and the counts may follow it at once, as in "OFF490 518 0".
  if (const std::size_t keyword = lower.find("off"); keyword != lower.npos) {
    header.prefix = lower.substr(0, keyword);
    if (header.prefix.find('4') != lower.npos || lower.find("binary") != lower.npos) {
      source.fail("binary and four-dimensional OFF are not read. Export it as text OFF, or as PLY");
    }
    line.remove_prefix(keyword + 3);
    if (line.empty()) line = next_line();
  }
  header.vertices = to_count(source, take_word(line));
  header.faces = to_count(source, take_word(line));
  return header;
}

std::vector<Heading> off_headings(const OffHeader& header, std::size_t numbers) {
  const auto has = [&](const char* mark) { return header.prefix.find(mark) != std::string::npos; };
  std::vector<Heading> headings = {{"x"}, {"y"}, {"z"}};
  if (has("n")) headings.resize(6);
  for (const char* name : {"red", "green", "blue", "alpha"}) {
    const bool room = headings.size() + (has("st") ? 2 : 0) < numbers;
    if (has("c") && room) headings.push_back({name, ScalarType::float32});
  }
  return headings;
}

}  // namespace

PointCloud read_off(const Source& source) {
  const OffHeader header = read_off_header(source);
  const Rows rows(source.job, header.body, kHasContent);
  if (rows.size() < header.vertices) source.fail_truncated(header.vertices, rows.size());
  if (rows.size() - header.vertices < header.faces) {
    source.fail_truncated(header.faces, rows.size() - header.vertices, "faces");
  }
  std::size_t numbers = 0;
  rows.parse(0, 1, [&](std::size_t, std::string_view line) {
    numbers = words_of(line.substr(0, line.find('#'))).size();
  });
  const std::vector<Heading> headings = off_headings(header, numbers);
  CloudBuilder builder(source, headings, header.vertices);
  rows.parse(0, header.vertices, [&](std::size_t row, std::string_view line) {
    for (std::size_t c = 0; c < headings.size(); ++c)
      builder.set(c, row, take_number(source, line));
  });
  PointCloud cloud = builder.finish();
  narrow_colours(cloud);
  return cloud;
}

// Plain OFF, since several common readers refuse the variant with colours.
void write_off(Job& job, const Table& table, OutputFile& file) {
  warn_of_lost_properties(job, table, "OFF", false);
  file.write(fmt::format("OFF\n{} {} 0\n", table.vertex_count(), table.face_count()));
  file.write_items(job, table.vertex_count(), [&](std::size_t first, std::size_t last, auto& out) {
    for (std::size_t v = first; v < last; ++v) {
      for (int axis = 0; axis < 3; ++axis) {
        append_value(out, table.columns[axis], v);
        out += axis < 2 ? ' ' : '\n';
      }
    }
  });
  file.write_items(job, table.face_count(), [&](std::size_t first, std::size_t last, auto& out) {
    for (std::size_t f = first; f < last; ++f) {
      append_number(out, table.face_size);
      for (const std::int32_t vertex : table.face(f)) append_number(out += ' ', vertex);
      out += '\n';
    }
  });
}

}  // namespace conformesh::io

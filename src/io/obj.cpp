// Wavefront OBJ, with the common extension of colours after the coordinates.
#include <fmt/core.h>

#include "io/appearance.hpp"
#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/text.hpp"
#include "io/untyped.hpp"

namespace conformesh::io {
namespace {

constexpr auto kIsObjVertex = [](std::string_view line) { return take_word(line) == "v"; };

/// A face that names a vertex beyond the last shows that the file has lost some.
void check_last_obj_face(const Source& source, std::size_t vertices) {
  const std::size_t start = source.bytes.rfind("\nf ");
  if (start == source.bytes.npos) return;
  std::string_view rest = source.bytes.substr(start + 3);
  for (std::string_view corner : words_of(take_line(rest))) {
    double vertex = 0;
    if (!take_plain_number(corner, vertex) || !(vertex > static_cast<double>(vertices))) continue;
    source.fail_at(corner, fmt::format("a face has vertex {}, but the file holds only {}. It is "
                                       "damaged: export it again",
                                       vertex, vertices));
  }
}

void write_obj_faces(Job& job, const Table& table, bool textured, bool normals, OutputFile& file) {
  file.write_items(job, table.face_count(), [&](std::size_t first, std::size_t last, auto& out) {
    for (std::size_t f = first; f < last; ++f) {
      out += 'f';
      for (const std::int32_t vertex : table.face(f)) {
        append_number(out += ' ', vertex + 1);
        if (textured || normals) out += '/';
        if (textured) append_number(out, vertex + 1);
        if (normals) append_number(out += '/', vertex + 1);
      }
      out += '\n';
    }
  });
}

}  // namespace

PointCloud read_obj(const Source& source) {
  const Rows rows(source.job, source.bytes, kIsObjVertex);
  check_last_obj_face(source, rows.size());
  bool coloured = false;
  rows.parse(0, 1, [&](std::size_t, std::string_view line) {
    coloured = words_of(line.substr(0, line.find('#'))).size() >= 7;
  });
  std::vector<Heading> headings = {{"x"}, {"y"}, {"z"}};
  if (coloured) {
    for (const char* name : {"red", "green", "blue"})
      headings.push_back({name, ScalarType::float32});
  }
  CloudBuilder builder(source, headings, rows.size());
  rows.parse(0, rows.size(), [&](std::size_t row, std::string_view line) {
    take_word(line);
    for (std::size_t c = 0; c < headings.size() && (c < 3 || kHasContent(line)); ++c) {
      builder.set(c, row, take_number(source, line));
    }
  });
  PointCloud cloud = builder.finish();
  narrow_colours(cloud);
  return cloud;
}

void write_obj(Job& job, const Table& table, OutputFile& file) {
  const Colours colours(table);
  const Texture texture(table);
  const std::span<const Column> normals = table.normals();
  warn_of_lost_properties(job, table, "OBJ", !colours.empty());

  file.write("# conformesh\n");
  file.write_items(job, table.vertex_count(), [&](std::size_t first, std::size_t last, auto& out) {
    for (std::size_t v = first; v < last; ++v) {
      out += 'v';
      for (int axis = 0; axis < 3; ++axis) append_value(out += ' ', table.columns[axis], v);
      if (!colours.empty()) {
        const std::array<std::uint8_t, 4> colour = colours[v];
        for (int k = 0; k < 3; ++k) append_number(out += ' ', colour[k] / 255.0F);
      }
      if (!texture.empty()) {
        out += "\nvt";
        for (const double coordinate : texture[v]) append_number(out += ' ', coordinate);
      }
      if (!normals.empty()) out += "\nvn";
      for (const Column& part : normals) append_value(out += ' ', part, v);
      out += '\n';
    }
  });
  write_obj_faces(job, table, !texture.empty(), !normals.empty(), file);
}

}  // namespace conformesh::io

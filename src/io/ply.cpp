// The Stanford polygon format (Turk 1994). Of a file's elements only "vertex" is read, but the
// others are walked over, to find it and to notice a truncated file.
#include <fmt/core.h>

#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/text.hpp"

namespace conformesh::io {
namespace {

struct PlyType {
  std::string_view name;
  std::string_view sized_name;
  char kind;
  std::size_t size;
};

constexpr PlyType kPlyTypes[] = {
    {"char", "int8", 'i', 1},     {"uchar", "uint8", 'u', 1},    {"short", "int16", 'i', 2},
    {"ushort", "uint16", 'u', 2}, {"int", "int32", 'i', 4},      {"uint", "uint32", 'u', 4},
    {"float", "float32", 'f', 4}, {"double", "float64", 'f', 8}, {"long", "int64", 'i', 8},
    {"ulong", "uint64", 'u', 8},  {"half", "float16", 'f', 2}};

struct PlyProperty {
  std::string name;
  Encoding value;
  std::optional<Encoding> length;  ///< Of a list.
};

struct PlyElement {
  std::string name;
  std::uint64_t count = 0;
  std::vector<PlyProperty> properties;

  bool is_vertex() const { return name == "vertex" || name == "vertices"; }
  std::string plural() const { return is_vertex() ? "points" : excerpt(name) + " elements"; }
  bool has_lists() const {
    return std::any_of(properties.begin(), properties.end(),
                       [](const PlyProperty& property) { return property.length.has_value(); });
  }
  /// The size of a binary row whose lists are empty.
  std::size_t least_bytes() const {
    std::size_t bytes = 0;
    for (const PlyProperty& p : properties) bytes += p.length ? p.length->size : p.value.size;
    return bytes;
  }
  std::vector<Heading> headings() const {
    std::vector<Heading> all;
    all.reserve(properties.size());
    for (const PlyProperty& p : properties) all.push_back({p.length ? "" : p.name, p.value.type()});
    return all;
  }
};

struct PlyHeader {
  std::string format;
  std::vector<PlyElement> elements;
  std::size_t vertex = 0;  ///< Which of the elements holds the points.
  std::string_view body;
};

Encoding ply_encoding(const Source& source, const PlyHeader& header, std::string_view word) {
  const std::string name = lower_case(word);
  for (const PlyType& type : kPlyTypes) {
    if (name != type.name && name != type.sized_name) continue;
    return {type.kind, type.size, header.format == "binary_big_endian"};
  }
  source.fail_at(word, fmt::format("{} is not a PLY type. Export the file again", excerpt(word)));
}

PlyProperty ply_property(const Source& source, const PlyHeader& header, std::string_view line) {
  PlyProperty property;
  std::string_view type = take_word(line);
  if (lower_case(type) == "list") {
    property.length = ply_encoding(source, header, take_word(line));
    type = take_word(line);
  }
  property.value = ply_encoding(source, header, type);
  property.name = trim(line);
  return property;
}

PlyHeader read_ply_header(const Source& source) {
  PlyHeader header;
  std::string_view rest = source.bytes;
  for (;;) {
    if (rest.empty()) {
      source.fail("the PLY header has no \"end_header\". The file is truncated: copy it again");
    }
    std::string_view line = take_line(rest);
    const std::string keyword = lower_case(take_word(line));
    if (keyword == "end_header") break;
    if (keyword == "format") {
      header.format = lower_case(take_word(line));
    } else if (keyword == "element") {
      std::string name = lower_case(take_word(line));
      header.elements.push_back({std::move(name), to_count(source, take_word(line)), {}});
    } else if (keyword == "property") {
      if (header.elements.empty() || header.format.empty()) {
        source.fail_at(line, "a property before any format or element. Export the file again");
      }
      header.elements.back().properties.push_back(ply_property(source, header, line));
    }
  }
  if (header.format != "ascii" && header.format != "binary_little_endian" &&
      header.format != "binary_big_endian") {
    source.fail(fmt::format("{} is not a PLY format. Export it again", excerpt(header.format)));
  }
  std::erase_if(header.elements, [](const PlyElement& e) { return e.properties.empty(); });
  while (header.vertex < header.elements.size() && !header.elements[header.vertex].is_vertex()) {
    ++header.vertex;
  }
  if (header.vertex == header.elements.size()) {
    source.fail("the PLY file has no \"vertex\" element. Export it with its points");
  }
  header.body = rest;
  return header;
}

/// Removes an element's rows from `body`, and hands their scalars to the builder if there is one.
void walk_ply_rows(const Source& source, const PlyElement& element, std::string_view& body,
                   CloudBuilder* builder) {
  for (std::uint64_t row = 0; row < element.count; ++row) {
    if (row % 65536 == 0) source.job.poll();
    const auto take = [&](double bytes) {
      if (!(bytes >= 0 && bytes <= static_cast<double>(body.size()))) {
        source.fail_truncated(element.count, row, element.plural());
      }
      const char* start = body.data();
      body.remove_prefix(static_cast<std::size_t>(bytes));
      return start;
    };
    for (std::size_t c = 0; c < element.properties.size(); ++c) {
      const PlyProperty& property = element.properties[c];
      const double length =
          property.length ? property.length->decode(take(property.length->size)) : 1;
      const char* value = take(length * property.value.size);
      if (builder != nullptr && !property.length)
        builder->set(c, row, property.value.decode(value));
    }
  }
}

PointCloud read_ply_vertices(const Source& source, const PlyElement& element,
                             std::string_view body) {
  if (element.has_lists()) {
    CloudBuilder builder(source, element.headings(), element.count);
    walk_ply_rows(source, element, body, &builder);
    return builder.finish();
  }
  std::vector<Field> fields;
  const std::size_t stride = element.least_bytes();
  std::size_t offset = 0;
  for (const PlyProperty& property : element.properties) {
    fields.push_back({property.name, property.value, offset, stride});
    offset += property.value.size;
  }
  return read_fields(source, body, fields, element.count);
}

PointCloud read_binary_ply(const Source& source, const PlyHeader& header) {
  std::string_view rest = header.body;
  std::string_view vertices;
  for (const PlyElement& element : header.elements) {
    if (&element == &header.elements[header.vertex]) vertices = rest;
    if (element.has_lists()) {
      walk_ply_rows(source, element, rest, nullptr);
      continue;
    }
    const std::size_t found = rest.size() / element.least_bytes();
    if (found < element.count) source.fail_truncated(element.count, found, element.plural());
    rest.remove_prefix(element.count * element.least_bytes());
  }
  if (!trim(rest).empty()) {
    source.warn(fmt::format("{} bytes after the last element were left out", rest.size()));
  }
  return read_ply_vertices(source, header.elements[header.vertex], vertices);
}

void parse_ply_line(const Source& source, const PlyElement& element, std::string_view line,
                    std::size_t row, CloudBuilder& builder) {
  for (std::size_t c = 0; c < element.properties.size(); ++c) {
    const double value = take_number(source, line);
    if (!element.properties[c].length) {
      builder.set(c, row, value);
      continue;
    }
    for (int left = nearest<int>(value); left > 0; --left) take_number(source, line);
  }
  if (kHasContent(line)) {
    source.fail_at(line, "more numbers than the header has properties. Export the file again");
  }
}

PointCloud read_ascii_ply(const Source& source, const PlyHeader& header) {
  const Rows rows(source.job, header.body, kHasContent);
  const PlyElement& vertex = header.elements[header.vertex];
  std::size_t first = 0;
  std::size_t used = 0;
  for (const PlyElement& element : header.elements) {
    const std::size_t found = rows.size() - used;
    if (found < element.count) source.fail_truncated(element.count, found, element.plural());
    if (&element == &vertex) first = used;
    used += element.count;
  }
  if (used < rows.size()) {
    source.warn(fmt::format("{} lines after the last element were left out", rows.size() - used));
  }
  if (vertex.count > header.body.size() / vertex.properties.size()) {
    source.fail_truncated(vertex.count, header.body.size() / vertex.properties.size());
  }

  std::vector<Heading> headings = vertex.headings();
  const bool single = widen_coordinates(headings);
  CloudBuilder builder(source, headings, vertex.count);
  rows.parse(first, vertex.count, [&](std::size_t row, std::string_view line) {
    parse_ply_line(source, vertex, line, row, builder);
  });
  PointCloud cloud = builder.finish();
  if (single) narrow_to_floats(cloud);
  return cloud;
}

}  // namespace

PointCloud read_ply(const Source& source) {
  const PlyHeader header = read_ply_header(source);
  return header.format == "ascii" ? read_ascii_ply(source, header)
                                  : read_binary_ply(source, header);
}

void write_ply(Job& job, const Table& table, OutputFile& file) {
  std::string header =
      fmt::format("ply\nformat binary_little_endian 1.0\ncomment conformesh\nelement vertex {}\n",
                  table.vertex_count());
  // The spellings that all common readers know. There is none for 16 bits with a sign.
  constexpr const char* kNames[] = {"int8", "uchar", "",      "uint16",
                                    "int",  "uint",  "float", "double"};
  std::vector<Column> columns = table.columns;
  for (Column& column : columns) {
    if (column.type == ScalarType::int16) column.type = ScalarType::int32;
    header += fmt::format("property {} {}\n", kNames[static_cast<int>(column.type)], column.name);
  }
  if (!table.faces.empty()) {
    header += fmt::format("element face {}\nproperty list uchar int vertex_indices\n",
                          table.face_count());
  }
  file.write(header + "end_header\n");
  write_records(job, columns, table.vertex_count(), file);

  const std::size_t index_bytes = table.face_size * sizeof(std::int32_t);
  file.write_items(job, table.face_count(), [&](std::size_t first, std::size_t last, auto& out) {
    out.resize((last - first) * (1 + index_bytes));
    char* to = out.data();
    for (std::size_t f = first; f < last; ++f, to += 1 + index_bytes) {
      *to = static_cast<char>(table.face_size);
      std::memcpy(to + 1, table.face(f).data(), index_bytes);
    }
  });
}

}  // namespace conformesh::io

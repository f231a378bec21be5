#include "io/table.hpp"

#include <fmt/core.h>

#include "conformesh/error.hpp"
#include "io/cloud_builder.hpp"

namespace conformesh::io {
namespace {

void require_size(std::string_view name, std::size_t size, std::size_t expected) {
  if (size == expected) return;
  throw InputError(
      fmt::format("cannot write \"{}\": it has {} values for {} points", name, size, expected));
}

void require_indices(std::string_view name, std::span<const std::int32_t> indices,
                     std::size_t count) {
  for (const std::int32_t index : indices) {
    if (index >= 0 && static_cast<std::size_t>(index) < count) continue;
    throw InputError(
        fmt::format("cannot write \"{}\": it refers to point {} of {}", name, index, count));
  }
}

void add_triple(Table& table, std::string_view prefix, PointsView points, ScalarType type) {
  if (points.count == 0 && !table.columns.empty()) return;
  require_size(fmt::format("{}x", prefix), points.count, table.vertex_count());
  const ScalarType stored =
      points.precision == Precision::float32 ? ScalarType::float32 : ScalarType::float64;
  const auto* data = static_cast<const std::byte*>(points.data);
  for (int axis = 0; axis < 3; ++axis) {
    table.columns.push_back({fmt::format("{}{}", prefix, "xyz"[axis]), type, stored,
                             data + (data != nullptr ? axis * size_of(stored) : 0), points.stride});
  }
}

template <class T>
void add_values(Table& table, const char* name, const std::vector<T>& values, ScalarType type) {
  if (values.empty()) return;
  require_size(name, values.size(), table.vertex_count());
  table.columns.push_back(
      {name, type, type, reinterpret_cast<const std::byte*>(values.data()), sizeof(T)});
}

/// Leaves out those whose name is taken, such as the map of an earlier run.
void add_properties(Table& table, const std::vector<Property>& properties, std::size_t size,
                    const std::int32_t* rows) {
  for (const Property& property : properties) {
    require_size(property.name, property.size(), size);
    std::string name = canonical_name(property.name);
    if (name.empty()) name = property.name;
    if (name.empty()) throw InputError("cannot write a property that has no name");
    if (table.find(name) != nullptr) continue;
    table.columns.push_back(
        {name, property.type, property.type, property.bytes.data(), size_of(property.type), rows});
  }
}

/// Floats stay floats, unless the points have been moved to where floats are too coarse.
ScalarType coordinate_type(const Result& result, const PointCloud* input) {
  const bool single = input != nullptr && !input->floats.empty() && fits_floats(result.points);
  return single ? ScalarType::float32 : ScalarType::float64;
}

void encode_column(const Column& column, std::size_t first, std::size_t last, char* to,
                   std::size_t record_bytes) {
  with_type(column.type, [&](auto zero) {
    using T = decltype(zero);
    for (std::size_t v = first; v < last; ++v, to += record_bytes) {
      const T value =
          column.stored == column.type ? load<T>(column.address(v)) : nearest<T>(column[v]);
      std::memcpy(to, &value, sizeof value);
    }
  });
}

}  // namespace

const Column* Table::find(std::string_view name) const {
  for (const Column& column : columns) {
    if (column.name == name) return &column;
  }
  return nullptr;
}

std::array<std::int32_t, 3> Table::triangle(std::size_t t) const {
  if (face_size == 3) return {faces[3 * t], faces[3 * t + 1], faces[3 * t + 2]};
  const std::span<const std::int32_t> quad = face(t / 2);
  return {quad[0], quad[1 + t % 2], quad[2 + t % 2]};
}

std::span<const Column> Table::normals() const {
  const Column* first = find("nx");
  if (first == nullptr || first + 3 > columns.data() + first_property) return {};
  return {first, 3};
}

void append_value(std::string& out, const Column& column, std::size_t vertex) {
  with_type(column.type,
            [&](auto zero) { append_number(out, nearest<decltype(zero)>(column[vertex])); });
}

Table table_of(const Result& result, const WriteOptions& options) {
  const std::size_t count = result.points.size();
  if (result.face_size < 3 || result.face_size > 4 || result.faces.size() % result.face_size != 0) {
    throw InputError("cannot write the faces: they must be whole triangles or whole quads");
  }
  require_indices("faces", result.faces, count);
  if (options.flat && result.map.size() != count) {
    throw InputError("cannot write the vertices at their mapped positions: the result has no map");
  }

  Table table;
  table.positions = options.flat ? result.map : result.points;
  table.map = result.map;
  table.faces = result.faces;
  table.face_size = result.face_size;
  if (result.report.domain == "torus") table.tau = result.report.handles.tau;

  const ScalarType type = coordinate_type(result, options.input);
  add_triple(table, "", table.positions, options.flat ? ScalarType::float64 : type);
  add_values(table, "source_index", result.source_index, ScalarType::int32);
  add_triple(table, "map_", result.map, ScalarType::float64);
  if (options.flat) add_triple(table, "surface_", result.points, type);
  if (!options.flat) add_triple(table, "n", result.normals, ScalarType::float32);
  table.first_property = table.columns.size();
  add_values(table, "component", result.component, ScalarType::int32);
  add_values(table, "mean_curvature", result.mean_curvature, ScalarType::float64);
  add_properties(table, options.extra, count, nullptr);
  if (options.input != nullptr && !result.source_index.empty()) {
    require_indices("source_index", result.source_index, options.input->size());
    add_properties(table, options.input->properties, options.input->size(),
                   result.source_index.data());
  }
  return table;
}

Table table_of(PointsView points, const std::vector<Property>& properties) {
  if (points.memory != Memory::host) throw InputError("cannot write points in GPU memory");
  Table table;
  table.positions = points;
  add_triple(table, "", points,
             points.precision == Precision::float32 ? ScalarType::float32 : ScalarType::float64);
  add_properties(table, properties, points.count, nullptr);
  return table;
}

void write_records(Job& job, std::span<const Column> columns, std::size_t count, OutputFile& file) {
  std::size_t record_bytes = 0;
  for (const Column& column : columns) record_bytes += size_of(column.type);
  file.write_items(job, count, [&](std::size_t first, std::size_t last, std::string& out) {
    out.resize((last - first) * record_bytes);
    char* to = out.data();
    for (const Column& column : columns) {
      encode_column(column, first, last, to, record_bytes);
      to += size_of(column.type);
    }
  });
}

}  // namespace conformesh::io

// What all writers are given: the vertices as named columns, borrowed from the result and the
// input.
#pragma once

#include <charconv>
#include <span>

#include "io/output_file.hpp"
#include "io/scalar.hpp"

namespace conformesh::io {

struct Column {
  std::string name;
  ScalarType type;    ///< As it is to be written.
  ScalarType stored;  ///< As it is in memory.
  const std::byte* data;
  std::size_t stride;
  const std::int32_t* rows = nullptr;  ///< If given, vertex i has the value of this row.

  const std::byte* address(std::size_t vertex) const {
    return data + (rows != nullptr ? rows[vertex] : vertex) * stride;
  }
  double operator[](std::size_t vertex) const { return load(stored, address(vertex)); }
};

struct Table {
  PointsView positions;
  std::vector<Column> columns;  ///< x, y, z come first.
  std::span<const Point> map;
  std::span<const std::int32_t> faces;
  std::size_t face_size = 3;
  std::size_t first_property = 3;  ///< The columns before it are geometry and bookkeeping.
  std::optional<std::complex<double>> tau;

  std::size_t vertex_count() const { return positions.count; }
  std::size_t face_count() const { return faces.size() / face_size; }
  std::span<const std::int32_t> face(std::size_t f) const {
    return faces.subspan(f * face_size, face_size);
  }
  /// A quad is two triangles.
  std::size_t triangle_count() const { return face_count() * (face_size - 2); }
  std::array<std::int32_t, 3> triangle(std::size_t t) const;
  /// Three columns, or none.
  std::span<const Column> normals() const;
  /// Null if there is none of that name.
  const Column* find(std::string_view name) const;
};

Table table_of(const Result& result, const WriteOptions& options);
Table table_of(PointsView points, const std::vector<Property>& properties);

/// Writes each vertex as its columns' bytes, without padding.
void write_records(Job& job, std::span<const Column> columns, std::size_t count, OutputFile& file);

/// Appends the shortest text that reads back as the same number.
template <class T>
void append_number(std::string& out, T value) {
  char digits[32];
  out.append(digits, std::to_chars(std::begin(digits), std::end(digits), value).ptr - digits);
}

/// The same for a vertex's value, in the column's type.
void append_value(std::string& out, const Column& column, std::size_t vertex);

/// Appends the bytes of a value.
template <class T>
void append_bytes(std::string& out, const T& value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace conformesh::io

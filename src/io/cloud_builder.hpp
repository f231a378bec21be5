// What all readers share: from named columns to coordinates, colours and other properties.
#pragma once

#include <span>

#include "io/scalar.hpp"
#include "io/source.hpp"

namespace conformesh::io {

struct Heading {
  std::string name;  ///< Empty: the column is not wanted.
  ScalarType type = ScalarType::float64;
};

/// The name under which a column is kept: "x" for "X", "red" for "diffuse_red", and so on. Empty
/// for the parts of a normal.
std::string canonical_name(std::string_view name);

/// The name of a column that has none, counting from 1 as spreadsheets do.
inline constexpr std::string_view kUnnamed = "column_";
inline std::string unnamed_column(std::size_t column) {
  return std::string(kUnnamed) + std::to_string(column + 1);
}

class CloudBuilder {
 public:
  /// Refuses the file if x, y or z is missing, or if the rows would not fit in memory. The caller
  /// has checked that the file is long enough for them.
  CloudBuilder(const Source& source, const std::vector<Heading>& headings, std::uint64_t rows);

  bool wants(std::size_t column) const { return targets_[column].data != nullptr; }

  /// Different rows may be set at once.
  void set(std::size_t column, std::size_t row, double value) {
    const Target& target = targets_[column];
    if (target.data != nullptr) store(target.type, target.data + row * target.stride, value);
  }

  PointCloud finish() { return std::move(cloud_); }

 private:
  struct Target {
    std::byte* data = nullptr;
    std::size_t stride = 0;
    ScalarType type = ScalarType::float64;
  };

  PointCloud cloud_;
  std::vector<Target> targets_;
};

/// How a binary file stores a number.
struct Encoding {
  char kind = 'f';  ///< 'i', 'u' or 'f', as in NumPy.
  std::size_t size = 4;
  bool big_endian = false;

  bool is_valid() const;
  /// The type that keeps it: 64-bit integers become doubles.
  ScalarType type() const;
  double decode(const char* from) const;
};

/// A column of a binary file: row i is at offset + i * stride.
struct Field {
  std::string name;
  Encoding encoding;
  std::size_t offset = 0;
  std::size_t stride = 0;
};

/// The caller has checked that `body` holds every field of every row.
PointCloud read_fields(const Source& source, std::string_view body, std::span<const Field> fields,
                       std::uint64_t rows);

/// Whether rounding to float moves no point by more than a millionth of the cloud's size.
bool fits_floats(PointsView points);

/// Makes doubles of the coordinates, and returns whether all were floats.
bool widen_coordinates(std::vector<Heading>& headings);

/// For text that declares floats: stores them so, unless its digits hold more than floats can.
void narrow_to_floats(PointCloud& cloud);

Point point_at(PointsView points, std::size_t row);

}  // namespace conformesh::io

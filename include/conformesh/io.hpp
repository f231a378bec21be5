// Reading scans and writing results. docs/formats.md states the formats and their limits.
//
// A file that cannot be read or written gives an InputError that names it, the cause and what to
// try. An existing output is replaced atomically or not at all. The path "-" is standard input or
// output. Of an Execution, only `threads` and `progress` matter here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "conformesh/mesh.hpp"

namespace conformesh {

enum class ScalarType { int8, uint8, int16, uint16, int32, uint32, float32, float64 };

/// One number for each point, in the type that its file gave it. Colours are the properties "red",
/// "green", "blue" and "alpha".
struct Property {
  std::string name;
  ScalarType type = ScalarType::float64;
  std::vector<std::byte> bytes;

  Property() = default;
  /// Values are rounded and clamped to an integer `stored_as`.
  Property(std::string called, const std::vector<double>& values,
           ScalarType stored_as = ScalarType::float64);

  std::size_t size() const;
  double operator[](std::size_t row) const;
};

/// Every row of a file, non-finite ones included, so that row numbers hold. Normals are left out.
struct PointCloud {
  std::vector<float> floats;    ///< x, y, z of each row, if the file holds single precision.
  std::vector<double> doubles;  ///< Otherwise here.
  std::vector<Property> properties;
  std::string format;  ///< Such as "ply" or "text".
  std::vector<std::string> warnings;

  std::size_t size() const { return (floats.size() + doubles.size()) / 3; }
  Point point(std::size_t row) const;
  PointsView view() const;
};

/// Reads PLY, PCD, LAS, OBJ, OFF, STL, NPY or delimited text, told apart by their content.
PointCloud read_cloud(const std::string& path, const Execution& execution = {});

/// Reads a landmark, corner or boundary file: on each line a 0-based row of `points`, or x y z,
/// which snaps to the nearest finite one. The points are in host memory.
std::vector<std::int32_t> read_rows(const std::string& path, PointsView points);

/// The same file as positions: a row gives its point, and x y z stays as it is written.
std::vector<Point> read_positions(const std::string& path, PointsView points);

struct WriteOptions {
  /// The cloud that Result::source_index refers to. Its precision and properties carry through.
  const PointCloud* input = nullptr;
  /// More properties, one value for each vertex. They replace the input's of the same name.
  std::vector<Property> extra;
  bool flat = false;  ///< Put the vertices at their mapped positions.
  Execution execution;
};

/// Writes in the format that the extension names: .ply, .obj, .off, .stl, .glb, .csv or .npy.
/// Returns warnings about what the format could not hold.
std::vector<std::string> write_result(const std::string& path, const Result& result,
                                      const WriteOptions& options = {});

/// Writes bare points, as write_result does, or as .xyz.
std::vector<std::string> write_cloud(const std::string& path, PointsView points,
                                     const std::vector<Property>& properties = {},
                                     const Execution& execution = {});

/// Writes any other file, such as a report or a picture.
void write_file(const std::string& path, std::string_view bytes);

/// What an output will hold: vertices and faces, vertices alone, or what write_file is given.
enum class Content { mesh, points, other };

/// Throws, before any work is done, if `path` cannot be written, names no format that holds
/// `content`, or is the same file as one of `others`: the inputs and the other outputs.
void check_output(const std::string& path, Content content,
                  const std::vector<std::string>& others = {});

/// For a signal handler that is about to end the process: removes the temporary files of writes in
/// progress. They exist only on file systems without unnamed files.
void discard_unfinished_files() noexcept;

}  // namespace conformesh

// How points are handed to conformesh.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace conformesh {

using Point = std::array<double, 3>;

/// The largest cloud that a job accepts. It keeps every index within 32 bits.
inline constexpr std::size_t kMaxPoints = 100'000'000;

enum class Precision { float32, float64 };
enum class Memory { host, cuda };

/// A borrowed array of rows that each start with x, y, z. It must outlive the call.
struct PointsView {
  const void* data = nullptr;
  std::size_t count = 0;
  std::size_t stride = 0;  ///< Bytes from one row to the next.
  Precision precision = Precision::float64;
  Memory memory = Memory::host;

  PointsView() = default;
  PointsView(const double* xyz, std::size_t rows, std::size_t row_bytes = 3 * sizeof(double),
             Memory where = Memory::host)
      : data(xyz), count(rows), stride(row_bytes), memory(where) {}
  PointsView(const float* xyz, std::size_t rows, std::size_t row_bytes = 3 * sizeof(float),
             Memory where = Memory::host)
      : data(xyz), count(rows), stride(row_bytes), precision(Precision::float32), memory(where) {}
  PointsView(const std::vector<Point>& points)
      : data(points.data()), count(points.size()), stride(sizeof(Point)) {}
};

}  // namespace conformesh

#pragma once

#include <random>
#include <vector>

#include "cloud/point_tree.hpp"
#include "device/algorithms.hpp"

namespace conformesh {

inline std::vector<Vec3> random_unit_vectors(int count, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  std::vector<Vec3> points(count);
  for (Vec3& p : points) p = normalized({normal(random), normal(random), normal(random)});
  return points;
}

inline std::vector<Vec3> square_grid_points(int columns, int rows, double row_spacing = 1) {
  std::vector<Vec3> points;
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) points.push_back({1.0 * x, row_spacing * y, 0});
  }
  return points;
}

inline Array<Vec3> upload_sorted(Device& device, const std::vector<Vec3>& points) {
  const Array<Vec3> unsorted = upload(device, points);
  return gather(device, unsorted.span(), spatial_order(device, unsorted));
}

}  // namespace conformesh

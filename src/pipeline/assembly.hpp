#pragma once

#include "conformesh/mesh.hpp"
#include "device/job.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh {

/// The vertices of all components, one after the other. Optional arrays may be empty.
struct Vertices {
  std::vector<Index> rows;
  std::vector<Vec3> moved_points;  ///< In input units, if the result is not to hold the measured.
  std::vector<Vec3> image;
  std::vector<Index> component;
  std::vector<Vec3> normals;
  std::vector<double> mean_curvature;
  std::vector<Index> corners;
};

/// Puts the vertices in input order. With `every_finite_row` there are no faces, and a row without
/// a vertex takes the values of the nearest vertex.
Result assemble_result(Job& job, PointsView points, Vertices vertices, bool every_finite_row);

}  // namespace conformesh

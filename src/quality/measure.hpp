#pragma once

#include "conformesh/report.hpp"
#include "kernels/quality/measure.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// A map as it is measured.
struct MeasuredImage {
  const std::vector<Vec3>& points;
  bool per_corner = false;  ///< One point for each corner of the mesh, not for each vertex.
  bool on_sphere = false;
};

/// Gathers the quality figures of one or more mapped meshes.
class QualityMeter {
 public:
  /// `radii` are the distances to the 24th neighbours.
  void add(Device& device, const Mesh& mesh, const std::vector<float>& radii,
           const MeasuredImage& image);

  /// `unit` is the input length of one unit of the meshes.
  Quality finish(double unit);

 private:
  kernels::FaceSums sums_;
  std::vector<float> mu_;
};

}  // namespace conformesh

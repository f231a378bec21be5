// The public jobs on a given device, and their halves, for other jobs and for tests.
#pragma once

#include "conformesh/mesh.hpp"
#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

struct Reconstruction {
  std::vector<Surface> surfaces;  ///< At least one; the largest, or the marked one, first.
  /// For each surface, the distance from each vertex to its 24th neighbour, as measured.
  std::vector<std::vector<float>> radii;
  SetAside set_aside;
  double noise = 0;       ///< In input units.
  bool denoised = false;  ///< Whether the surfaces' points differ from the measured ones.
};

/// Cleans and meshes a cloud, with the topology that options.domain needs.
Reconstruction reconstruct(Job& job, PointsView points, const Options& options);

Result mesh(Job& job, PointsView points, const Options& options);
Result map(Job& job, PointsView points, const Options& options);
Topology topology(Job& job, PointsView points, const Options& options);

}  // namespace conformesh

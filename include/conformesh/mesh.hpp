// Conformal maps and meshes of bare point clouds.
//
// Each function takes points in any order and needs no normals. It throws InputError for options
// that make no sense, ComputeError when the points hold no surface of the requested kind,
// BackendError and Cancelled. None keeps any state, so they may run on several threads at once.
#pragma once

#include <cstdint>
#include <vector>

#include "conformesh/options.hpp"
#include "conformesh/points.hpp"
#include "conformesh/report.hpp"

namespace conformesh {

/// Vertices with their images under the map, and faces. Optional arrays are empty when absent.
struct Result {
  std::vector<Point> points;
  std::vector<std::int32_t> source_index;  ///< The input row of each vertex.
  std::vector<Point> map;                  ///< The third coordinate is 0 in flat domains.
  std::vector<std::int32_t> component;     ///< Per vertex, if there are several; 0 is the largest.
  std::vector<Point> normals;
  std::vector<double> mean_curvature;

  /// Vertex numbers, `face_size` a face: outward on a closed surface, counter-clockwise in the map.
  std::vector<std::int32_t> faces;
  int face_size = 3;

  Report report;
};

/// An oriented manifold mesh on the points, in input order, with their conformal map.
Result mesh(PointsView points, const Options& options = {});

/// The map alone, for every finite point. A point that mesh() sets aside shares the image of the
/// nearest one that it keeps.
Result map(PointsView points, const Options& options = {});

struct Topology {
  int components = 0;
  int genus = 0;  ///< Summed over the components.
  /// Input rows along each boundary loop, in order.
  std::vector<std::vector<std::int32_t>> boundary_loops;
  std::vector<std::string> warnings;
};

/// The topology of the sampled surface, without mapping it.
Topology topology(PointsView points, const Options& options = {});

/// The library's version, such as "1.2.0".
const char* version();

}  // namespace conformesh

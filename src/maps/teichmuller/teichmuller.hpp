// Landmark-matching Teichmüller maps between rectangles.
#pragma once

#include "device/job.hpp"
#include "maps/teichmuller/matching.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// Points that fill the source rectangle of a Matching.
struct RectangleSample {
  std::vector<Vec2> points;
  Mesh mesh;                     ///< planar_mesh(points).
  std::vector<Index> landmarks;  ///< The vertex of each landmark.
};

struct TeichmullerMap {
  std::vector<Vec2> image;
  double distance = 0;
  int iterations = 0;
};

/// No coefficient that is solved for is larger; a map that needs one counts as failed.
inline constexpr double kLargestMu = 0.95;

/// artanh k. Throws ComputeError if k is above kLargestMu.
double teichmuller_distance_of(double k);

/// The quadratic-differential scheme's distance. It depends on the matching alone.
double teichmuller_distance(Job& job, const Matching& matching);

/// The quadratic-differential scheme's map.
TeichmullerMap teichmuller_map(Job& job, const Matching& matching, const RectangleSample& sample);

/// Algorithm 2 of Meng, Choi and Lui 2016. `gamma` is a length, in widths of the rectangle.
TeichmullerMap tempo_map(Job& job, const Matching& matching, const RectangleSample& sample,
                         double gamma);

}  // namespace conformesh

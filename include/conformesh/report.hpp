// What a job found and how good its result is. docs/report.md lists the JSON keys.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "conformesh/flat.hpp"
#include "conformesh/handles.hpp"
#include "conformesh/sphere.hpp"

namespace conformesh {

/// Input rows that are not vertices of the mesh, by reason.
struct SetAside {
  std::int64_t non_finite = 0;
  std::int64_t duplicates = 0;
  std::int64_t near_duplicates = 0;
  std::int64_t outliers = 0;
  std::int64_t specks = 0;            ///< Points of pieces too small to be a surface.
  std::int64_t thinned = 0;           ///< Left out by Options::thin.
  std::int64_t outside_boundary = 0;  ///< Beyond FlatOptions::boundary.
};

struct Quality {
  double area = 0;
  double delaunay_ratio = 0;    ///< Share of inner edges whose opposite angles sum to at most pi.
  double long_edges = 0;        ///< Share of edges longer than the 25-point radius at both ends.
  double mean_angle_error = 0;  ///< Change of the corner angles under the map, in degrees.
  double sd_angle_error = 0;
  double mean_mu = 0;  ///< Norm of the Beltrami coefficient, per face.
  double median_mu = 0;
  std::int64_t folds = 0;  ///< Faces whose image is flipped or collapsed.
};

struct StageTime {
  std::string stage;
  double seconds = 0;
};

/// With several components, `domain`, `method` and the domain's figures describe the largest.
struct Report {
  std::string backend;
  std::string domain;
  std::string method;
  std::int64_t input_points = 0;
  std::int64_t points = 0;  ///< Vertices of the result.
  std::int64_t faces = 0;
  SetAside set_aside;
  int components = 0;
  int genus = 0;           ///< Summed over the components.
  int boundary_loops = 0;  ///< Summed over the components.
  double noise = 0;        ///< Estimated standard deviation across the surface, in input units.
  Quality quality;
  SphereFigures sphere;
  FlatFigures flat;
  HandleFigures handles;
  std::vector<StageTime> seconds;
  std::vector<std::string> warnings;
};

std::string to_json(const Report& report);

}  // namespace conformesh

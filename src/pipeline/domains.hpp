// Sends each surface to the map for its domain.
#pragma once

#include "conformesh/options.hpp"
#include "conformesh/report.hpp"
#include "pipeline/jobs.hpp"

namespace conformesh {

struct SurfaceMap {
  Domain domain = Domain::automatic;
  std::string method;
  std::vector<Vec3> image;
  std::vector<Vec3> corner_image;  ///< Only with handles; see HandleMap.
  SphereFigures sphere;
  FlatFigures flat;
  HandleFigures handles;
};

/// Maps and remeshes every surface, and lays the flat maps side by side. The options speak of the
/// largest surface; a smaller one that they do not fit gets its own domain's defaults.
std::vector<SurfaceMap> map_surfaces(Job& job, Reconstruction& scan, const Options& options);

}  // namespace conformesh

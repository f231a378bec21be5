#pragma once

#include <string>

#include "conformesh/options.hpp"
#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

struct SphereMap {
  std::vector<Vec3> image;  ///< On the unit sphere, one for each vertex.
  std::string method;       ///< The method's name, never "auto".
  SphereFigures figures;
};

/// Maps a closed surface of genus 0 by options.method, and remeshes it in the map.
SphereMap map_to_sphere(Job& job, Surface& surface, const Options& options);

}  // namespace conformesh

#pragma once

#include <string>

#include "conformesh/options.hpp"
#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

struct HandleMap {
  std::vector<Vec2> image;  ///< In one fundamental domain, one for each vertex.
  /// For each corner of the mesh, the lift of its vertex's image that makes its face whole.
  std::vector<Vec2> corner_image;
  std::string method;  ///< The method's name, never "auto".
  HandleFigures figures;
};

/// Maps a closed surface of genus 1 to a flat torus, or of higher genus to a hyperbolic surface,
/// by options.method, and remeshes it in the map.
HandleMap map_with_handles(Job& job, Surface& surface, const Options& options);

}  // namespace conformesh

#pragma once

#include <string>

#include "conformesh/options.hpp"
#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

struct FlatMap {
  std::vector<Vec2> image;  ///< One for each vertex.
  std::string method;       ///< The method's name, never "auto".
  FlatFigures figures;
};

/// Maps an open surface of genus 0 to the plane, disk or rectangle by options.method, and remeshes
/// it in the map. Its boundary loops stay as they are.
FlatMap map_to_flat(Job& job, Surface& surface, Domain domain, const Options& options);

}  // namespace conformesh

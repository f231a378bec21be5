#pragma once

#include <string>

#include "conformesh/options.hpp"
#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

struct FlatMap {
  /// One for each vertex: in the unit disk, in [0, 1] x [0, modulus], or in the plane. There the
  /// default map has the input's unit of length.
  std::vector<Vec2> image;
  std::string method;  ///< The method's name, never "auto".
  FlatFigures figures;
};

/// The flat domain that Domain::automatic stands for with these options.
Domain automatic_flat_domain(const Options& options);

/// Maps an open surface of genus 0 to the plane, disk or rectangle by options.method, and remeshes
/// it in the map. Its boundary loops stay as they are, but corners that run clockwise reverse its
/// faces. The corners must be rows of this surface.
FlatMap map_to_flat(Job& job, Surface& surface, Domain domain, const Options& options);

}  // namespace conformesh

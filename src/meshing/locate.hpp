// Point location in a map, and interpolation: together they evaluate the map's inverse.
#pragma once

#include "cloud/point_tree.hpp"
#include "kernels/mesh/locate.hpp"

namespace conformesh {

/// Borrows a mesh whose `points` are the map, with faces counter-clockwise in it. The mesh may
/// have holes and any outline. On the sphere, weights are those of the central projection.
class Locator {
 public:
  Locator(Device& device, MeshSpans map, Ambient ambient);

  Array<Location> locate(Span<const Vec3> queries) const;

  /// Interpolates one value for each vertex at the locations.
  Array<Vec3> interpolate(Span<const Location> locations, Span<const Vec3> values) const;

 private:
  Device& device_;
  MeshSpans map_;
  Ambient ambient_;
  PointTree tree_;
  Array<Index> first_half_edges_;
};

}  // namespace conformesh

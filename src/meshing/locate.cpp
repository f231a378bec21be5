#include "meshing/locate.hpp"

#include "meshing/mesh.hpp"

namespace conformesh {

Locator::Locator(Device& device, MeshSpans map, Ambient ambient)
    : device_(device),
      map_(map),
      ambient_(ambient),
      tree_(device, map.points),
      first_half_edges_(first_half_edges(device, map)) {}

Array<Location> Locator::locate(Span<const Vec3> queries) const {
  Array<Location> locations(device_, queries.size);
  launch(
      device_, queries.size,
      kernels::LocateInMap{map_, tree_.spans(), first_half_edges_, ambient_, queries, locations});
  return locations;
}

Array<Vec3> Locator::interpolate(Span<const Location> locations, Span<const Vec3> values) const {
  Array<Vec3> out(device_, locations.size);
  launch(device_, locations.size, kernels::InterpolatePoints{locations, map_.corners, values, out});
  return out;
}

}  // namespace conformesh

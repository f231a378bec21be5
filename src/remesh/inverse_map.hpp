#pragma once

#include "kernels/remesh/inverse_map.hpp"
#include "meshing/locate.hpp"
#include "meshing/mesh.hpp"
#include "remesh/tiling.hpp"

namespace conformesh {

/// A mesh's map, ready to be followed backwards. It keeps its own copy of what it needs.
class InverseMap {
 public:
  /// `image` has a point for each vertex, or on a torus for each corner.
  InverseMap(Device& device, const Mesh& mesh, const std::vector<Vec3>& image, MapSpace space);

  const MapSpace& space() const { return space_; }
  Box image_box() const { return bounding_box(device_, spans_.spans().points); }
  /// Not for a torus.
  double image_area() const;

  Array<Location> locate(const std::vector<Vec3>& places) const;
  /// The mesh's vertices at the corners of the faces that a Location refers to.
  Span<const Index> corners() const { return corners_; }

  /// Flags the places that the map does not cover.
  std::vector<std::uint8_t> outside(const std::vector<Vec3>& places) const;

  /// Flags the cells whose part of the surface reaches farther than `reach` from their middle.
  std::vector<std::uint8_t> wide_cells(const CellPlaces& cells, double reach) const;

 private:
  /// The map as one mesh in its space. A torus is unrolled to cover its parallelogram and a margin.
  struct Cover {
    Mesh mesh;
    std::vector<Index> vertices;  ///< The surface's vertex for each of the cover's.
  };
  static Cover cover_of(Device& device, const Mesh& mesh, const std::vector<Vec3>& image,
                        MapSpace space);

  Device& device_;
  MapSpace space_;
  Cover cover_;
  DeviceMesh spans_;
  Locator locator_;
  PointTree tree_;
  Array<Index> corners_;
  Array<Vec3> positions_;
};

double area_of(Device& device, MeshSpans mesh);

}  // namespace conformesh

// Regular meshes of the canonical domains.
#pragma once

#include <vector>

#include "device/device.hpp"
#include "kernels/remesh/map_space.hpp"

namespace conformesh {

/// Triangles or quads in a map's space, counter-clockwise. The vertices of the regular quad tilings
/// below are even and odd as on a chessboard, and each quad starts at an even one.
struct Tiling {
  int face_size = 3;
  std::vector<Vec3> places;
  std::vector<Index> faces;

  Index face_count() const { return static_cast<Index>(faces.size() / face_size); }
  /// Quads are cut along the diagonal from their first corner.
  std::vector<Index> triangles() const;
};

/// Some cells of a tiling, by position.
struct CellPlaces {
  int size = 3;
  std::vector<Vec3> corners;  ///< `size` for each cell.
  std::vector<Vec3> middles;
};

Tiling icosahedron_tiling();

/// About `quads` quads on the unit sphere, with right angles except at eight vertices.
Tiling cube_tiling(Device& device, double quads);

/// About `squares` cells that fill a box in the plane, each one quad or two triangles.
Tiling rectangle_tiling(const Box& box, double squares, int face_size);

/// The same on the torus with the periods 1 and tau.
Tiling torus_tiling(Vec2 tau, double squares, int face_size);

/// Removes the faces at the flagged vertices, then those that touch others in a vertex alone, then
/// all pieces but the largest. The result may be empty.
void clip_tiling(Device& device, Tiling& tiling, std::vector<std::uint8_t> unwanted);

}  // namespace conformesh

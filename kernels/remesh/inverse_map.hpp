// From places in a map back to the surface.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/mesh/locate.hpp"
#include "kernels/remesh/map_space.hpp"

namespace conformesh {

/// The layout of the public Blend.
struct RowBlend {
  Index rows[3];
  double weights[3];
};

namespace kernels {

struct SumTriangleAreas {
  Span<const Vec3> points;
  Span<const Index> corners;

  CONFORMESH_HD Sum<1> operator()(Index f) const {
    const Span<const Index> face = corners.subspan(std::int64_t{3} * f, 3);
    return {{0.5 * norm(area_normal(points[face[0]], points[face[1]], points[face[2]]))}};
  }
};
CONFORMESH_KERNEL(SumTriangleAreas);

/// Flags the cells that stand for a part of the surface reaching too far from their middle. The
/// corners alone would miss a limb that the map has shrunk to within the cell, so the surface's own
/// vertices inside the cell's circle count too.
struct FlagWideCells {
  int size;  ///< Corners of a cell.
  MapSpace space;
  Span<const Vec3> corners;
  Span<const Vec3> middles;
  Span<const Location> found;  ///< Where the middles are.
  MeshSpans map;
  TreeSpans tree;              ///< Of the map's points.
  Span<const Vec3> positions;  ///< On the surface, for each of the map's points.
  double reach;
  Span<std::uint8_t> wide;

  CONFORMESH_HD void operator()(Index cell) const {
    const Vec3 centre = interpolate_at(found[cell], map.corners, positions);
    wide[cell] = holds_far_vertex(cell, centre) || has_far_corner(cell, centre);
  }

  CONFORMESH_HD Vec3 corner(Index cell, int k) const {
    return space.near(corners[std::int64_t{size} * cell + k], middles[cell]);
  }

  CONFORMESH_HD bool holds_far_vertex(Index cell, Vec3 centre) const {
    const Vec3 middle = middles[cell];
    double radius2 = 0;
    for (int k = 0; k < size; ++k) radius2 = greater(radius2, norm2(corner(cell, k) - middle));
    bool holds = false;
    tree.for_each_leaf(
        map.tail(3 * found[cell].face) / kLeafSize,
        [&](const Box& box) {
          return !holds && box.distance2({middle, middle}) < radius2;
        },
        [&](Index leaf) {
          for (Index v = leaf * kLeafSize; v < tree.leaf_end(leaf); ++v) {
            holds |= norm2(map.points[v] - middle) < radius2 &&
                     norm2(positions[v] - centre) > square(reach);
          }
        });
    return holds;
  }

  CONFORMESH_HD bool has_far_corner(Index cell, Vec3 centre) const {
    for (int k = 0; k < size && found[cell].inside != 0; ++k) {
      FaceWalk walk(map, corner(cell, k),
                    space.kind == MapSpace::sphere ? Ambient::sphere : Ambient::plane);
      if (!walk.walk_from(found[cell].face)) continue;
      const Vec3 position = interpolate_at(walk.location(), map.corners, positions);
      if (norm2(position - centre) > square(reach)) return true;
    }
    return false;
  }
};
CONFORMESH_KERNEL(FlagWideCells);

struct FlagLocatedOutside {
  Span<const Location> found;
  Span<std::uint8_t> outside;
  CONFORMESH_HD void operator()(Index i) const { outside[i] = found[i].inside == 0; }
};
CONFORMESH_KERNEL(FlagLocatedOutside);

/// Everything that a new vertex takes from the three around it. Normals and curvatures may be
/// empty.
struct CarryToSurface {
  Span<const Location> found;
  Span<const Index> corners;  ///< Vertices of the surface, for the faces of the map.
  Span<const Vec3> points;
  Span<const Index> rows;
  Span<const Vec3> normals;
  Span<const double> curvatures;
  Span<Vec3> new_points;
  Span<RowBlend> new_blends;
  Span<Index> new_rows;
  Span<Vec3> new_normals;
  Span<double> new_curvatures;

  CONFORMESH_HD void operator()(Index i) const {
    const Location& at = found[i];
    int nearest = 0;
    for (int k = 0; k < 3; ++k) {
      new_blends[i].rows[k] = rows[corners[3 * at.face + k]];
      new_blends[i].weights[k] = at.weights[k];
      if (at.weights[k] > at.weights[nearest]) nearest = k;
    }
    new_rows[i] = new_blends[i].rows[nearest];
    new_points[i] = interpolate_at(at, corners, points);
    if (!new_normals.empty()) new_normals[i] = normalized(interpolate_at(at, corners, normals));
    if (!new_curvatures.empty()) new_curvatures[i] = interpolate_at(at, corners, curvatures);
  }
};
CONFORMESH_KERNEL(CarryToSurface);

}  // namespace kernels
}  // namespace conformesh

// The per-point steps between the maps and a Result.
#pragma once

#include "kernels/cloud/tree.hpp"

namespace conformesh::kernels {

struct LiftToSpace {
  Span<const Vec2> flat;
  Span<Vec3> points;
  CONFORMESH_HD void operator()(Index i) const { points[i] = {flat[i].x, flat[i].y, 0}; }
};
CONFORMESH_KERNEL(LiftToSpace);

struct ScaleAndShift {
  Span<Vec3> points;
  double scale;
  Vec3 shift;
  CONFORMESH_HD void operator()(Index i) const { points[i] = scale * points[i] + shift; }
};
CONFORMESH_KERNEL(ScaleAndShift);

/// Flags the input rows that have a vertex, or with `every_finite` all finite ones.
struct FlagResultRows {
  Span<const Index> vertex_of_row;
  Span<const Vec3> input;
  bool every_finite;
  Span<std::uint8_t> flags;

  CONFORMESH_HD void operator()(Index row) const {
    const Vec3 zero = every_finite ? 0.0 * input[row] : Vec3{1, 1, 1};
    flags[row] = vertex_of_row[row] != kNone || zero.x + zero.y + zero.z == 0;
  }
};
CONFORMESH_KERNEL(FlagResultRows);

/// Gives each row without a vertex the nearest one.
struct AdoptNearestVertex {
  TreeSpans vertices;
  Span<const Vec3> input;
  Span<const Index> rows;
  Span<Index> vertex;

  CONFORMESH_HD void operator()(Index k) const {
    if (vertex[k] != kNone) return;
    const Vec3 p = input[rows[k]];
    vertex[k] =
        vertices.nearest(p, vertices.leaf_near(p), {HUGE_VAL, 0}, [](Index) { return true; }).point;
  }
};
CONFORMESH_KERNEL(AdoptNearestVertex);

}  // namespace conformesh::kernels

// Per-edge work on an atlas; see src/maps/handles/atlas.hpp.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/handles/motion.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh::kernels {

struct ShiftSteps {
  Geometry geometry;
  MeshSpans mesh;
  Span<const Motion> shifts;
  Span<Motion> steps;

  CONFORMESH_HD void operator()(Index h) const {
    steps[h] = geometry.shifted(shifts[mesh.tail(h)], steps[h], shifts[mesh.head(h)]);
  }
};
CONFORMESH_KERNEL(ShiftSteps);

/// Copies each half-edge's step to its entry of the mesh's Laplacian.
struct PlaceSteps {
  MeshSpans mesh;
  Span<const Motion> steps;
  CsrSpans laplacian;
  Span<Motion> entry_steps;

  CONFORMESH_HD void operator()(Index h) const {
    const Index row = mesh.tail(h);
    for (Index k = laplacian.offsets[row]; k < laplacian.offsets[row + 1]; ++k) {
      if (laplacian.columns[k] == mesh.head(h)) entry_steps[k] = steps[h];
    }
  }
};
CONFORMESH_KERNEL(PlaceSteps);

struct AtlasEnergy {
  AtlasSpans atlas;
  Span<const double> half_cotangents;

  CONFORMESH_HD Sum<1> operator()(Index h) const {
    return {{0.5 * half_cotangents[h] * square(atlas.geometry.displacement(atlas.steps[h]))}};
  }
};
CONFORMESH_KERNEL(AtlasEnergy);

/// Whether flipping the edge between the half-edges h and g undoes a fold or brings the mesh nearer
/// to Delaunay, without making a fold. Circles of the disk are Euclidean circles, so one test in
/// the frame of the tail serves both geometries. Rounding differs from frame to frame, hence the
/// margin: without it, co-circular points would flip back and forth.
CONFORMESH_HD inline bool flip_improves(Span<const Motion> steps, Index h, Index g,
                                        double resolution) {
  constexpr double kMargin = 1e-7;
  const Vec2 b = position(steps[h]);
  const Vec2 c = position(inverse(steps[previous_edge(h)]));
  const Vec2 d = position(steps[next_edge(g)]);
  const double size2 = greater(norm2(b), norm2(c - d));
  if (size2 < square(resolution)) return false;
  if (!(lesser(cross(b - d, c - d), cross(d, c)) > kMargin * size2)) return false;
  if (cross(b, c) <= 0 || cross(d, b) <= 0) return true;
  // Its argument is the sum of the angles at c and d.
  const Vec2 turn =
      complex_product(complex_product(c - b, conjugate(c)), complex_product(d, conjugate(d - b)));
  return turn.y < 0 && square(turn.y) > square(kMargin) * norm2(turn);
}

struct FlagAtlasFlips {
  Span<const Index> twins;
  Span<const Motion> steps;
  double resolution;
  Span<std::uint8_t> suspect;

  CONFORMESH_HD void operator()(Index h) const {
    suspect[h] = h < twins[h] && flip_improves(steps, h, twins[h], resolution);
  }
};
CONFORMESH_KERNEL(FlagAtlasFlips);

struct FlagAtlasFolds {
  Span<const Motion> steps;
  double resolution;
  Span<std::uint8_t> suspect;

  CONFORMESH_HD void operator()(Index face) const {
    const Vec2 b = position(steps[3 * face]);
    const Vec2 c = position(inverse(steps[3 * face + 2]));
    suspect[face] = cross(b, c) <= 0 && norm2(b) + norm2(c) > square(resolution);
  }
};
CONFORMESH_KERNEL(FlagAtlasFolds);

struct CountCrowdedFaces {
  Span<const Motion> steps;
  double smallest;

  CONFORMESH_HD Sum<1> operator()(Index face) const {
    const double size2 = norm2(steps[3 * face].b) + norm2(steps[3 * face + 1].b);
    return {{size2 < square(smallest) ? 1.0 : 0.0}};
  }
};
CONFORMESH_KERNEL(CountCrowdedFaces);

/// Draws each face in the frame of its first corner.
struct LiftCorners {
  AtlasSpans atlas;
  Span<const Index> corners;
  Span<const Motion> frames;
  Span<Vec2> corner_image;

  CONFORMESH_HD void operator()(Index face) const {
    const Index h = 3 * face;
    const Motion frame = frames[corners[h]];
    corner_image[h] = position(frame);
    corner_image[h + 1] = position(atlas.geometry.compose(frame, atlas.steps[h]));
    corner_image[h + 2] = position(atlas.geometry.compose(frame, inverse(atlas.steps[h + 2])));
  }
};
CONFORMESH_KERNEL(LiftCorners);

}  // namespace conformesh::kernels

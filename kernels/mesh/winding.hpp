// Which way a mesh is wound, and reversing it.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/core/reduction.hpp"

namespace conformesh {

/// What a half-edge's number becomes when its face is reversed.
CONFORMESH_HD inline Index reversed_edge(Index h) {
  return h == kNone ? kNone : h + 2 - 2 * (h % 3);
}

namespace kernels {

/// Six times the signed volume of the cone from `apex` over the mesh.
struct SumConeVolume {
  MeshSpans mesh;
  Vec3 apex;

  CONFORMESH_HD Sum<1> operator()(Index f) const {
    const Vec3 a = mesh.points[mesh.corners[3 * f]];
    const Vec3 normal =
        area_normal(a, mesh.points[mesh.corners[3 * f + 1]], mesh.points[mesh.corners[3 * f + 2]]);
    return {{dot(normal, a - apex)}};
  }
};
CONFORMESH_KERNEL(SumConeVolume);

/// The faces beside a reversed one have to be reversed too.
struct ReverseFaces {
  Span<Index> corners;
  Span<Index> twins;

  CONFORMESH_HD void operator()(Index f) const {
    const Index h = 3 * f;
    const Index second = corners[h + 1];
    corners[h + 1] = corners[h + 2];
    corners[h + 2] = second;
    const Index first_twin = twins[h];
    twins[h] = reversed_edge(twins[h + 2]);
    twins[h + 1] = reversed_edge(twins[h + 1]);
    twins[h + 2] = reversed_edge(first_twin);
  }
};
CONFORMESH_KERNEL(ReverseFaces);

}  // namespace kernels
}  // namespace conformesh

#pragma once

#include "kernels/core/half_edge.hpp"

namespace conformesh::kernels {

/// Whether two unit vectors are so close that rounding decides the direction between them.
CONFORMESH_HD inline bool indistinct(Vec3 a, Vec3 b) { return norm2(a - b) < square(0x1p-47); }

struct FlagIndistinctEdges {
  MeshSpans mesh;
  Span<const Vec3> image;
  Span<std::uint8_t> suspect;

  CONFORMESH_HD void operator()(Index h) const {
    suspect[h] = indistinct(image[mesh.tail(h)], image[mesh.head(h)]);
  }
};
CONFORMESH_KERNEL(FlagIndistinctEdges);

}  // namespace conformesh::kernels

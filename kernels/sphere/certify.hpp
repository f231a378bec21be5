// One pass that proves almost all faces of an image on the unit sphere sound, and flags the rest.
#pragma once

#include "kernels/core/half_edge.hpp"

namespace conformesh::kernels {

/// Whether two unit vectors are so close that rounding decides the direction between them.
CONFORMESH_HD inline bool indistinct(Vec3 a, Vec3 b) { return norm2(a - b) < square(0x1p-47); }

/// A face of a closed mesh is sound if its corners are distinct, it is wound outward, and the three
/// faces beside it end below its plane, that is outside its circumcircle.
struct CertifySphereFaces {
  MeshSpans mesh;
  Span<const Vec3> image;
  Span<std::uint8_t> suspect;

  CONFORMESH_HD void operator()(Index face) const {
    const Index h = 3 * face;
    const Vec3 a = image[mesh.corners[h]];
    const Vec3 b = image[mesh.corners[h + 1]];
    const Vec3 c = image[mesh.corners[h + 2]];
    const Vec3 normal = cross(b - a, c - a);
    // Well above the rounding error of a triple product, over the lengths of its factors.
    const double error2 = square(0x1p-47) * norm2(b - a) * norm2(c - a);
    const auto surely_below = [&](Vec3 offset) {
      const double height = dot(normal, offset);
      return height * std::fabs(height) < -error2 * norm2(offset);
    };
    const bool sound =
        !indistinct(a, b) && !indistinct(b, c) && !indistinct(c, a) && surely_below(-a);
    suspect[face] =
        !(sound && surely_below(image[opposite(h)] - a) &&
          surely_below(image[opposite(h + 1)] - a) && surely_below(image[opposite(h + 2)] - a));
  }

  /// The apex of the twin, without the branch of previous_edge().
  CONFORMESH_HD Index opposite(Index h) const {
    const auto twin = static_cast<std::uint32_t>(mesh.twins[h]);
    return mesh.corners[twin - 1 + 3 * std::uint32_t{twin % 3 == 0}];
  }
};
CONFORMESH_KERNEL(CertifySphereFaces);

}  // namespace conformesh::kernels

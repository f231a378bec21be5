#pragma once

#include "kernels/cloud/plane_fit.hpp"
#include "kernels/cloud/tree.hpp"
#include "kernels/operators/mls_fit.hpp"

namespace conformesh::kernels {

/// The Beltrami coefficient at mu.size of the points, spread evenly over their order. It is turned
/// into the axes of the map, which makes it independent of the tangent frame.
struct SamplePointBeltrami {
  TreeSpans tree;
  Span<const Vec2> image;
  Span<Vec2> mu;

  CONFORMESH_HD void operator()(Index sample) const {
    const auto v = static_cast<Index>(sample * tree.points.size / mu.size);
    union {  // One after the other, which keeps a GPU thread within its stack budget.
      Neighbour found[kMlsNeighbours];
      Vec3 offsets[kMlsNeighbours + 1];
    };
    const int count = tree.k_nearest(tree.points[v], v / kLeafSize, v, kMlsNeighbours, found);
    Index nearest[kMlsNeighbours];
    for (int k = 0; k < count; ++k) nearest[k] = found[k].point;

    // The neighbourhood as a cloud of its own, whose point 0 is the centre.
    for (int k = 0; k <= kMlsNeighbours; ++k) offsets[k] = {0, 0, 0};
    Index slots[kMlsNeighbours];
    Moments moments;
    moments.add(1, offsets[0]);
    for (int k = 0; k < kMlsNeighbours; ++k) {
      slots[k] = k < count ? k + 1 : kNone;
      if (k >= count) continue;
      offsets[k + 1] = tree.points[nearest[k]] - tree.points[v];
      moments.add(1, offsets[k + 1]);
    }
    const Vec3 normal = moments.scatter().shortest_axis();
    const MlsCloud cloud{{offsets, count + 1}, {slots, kMlsNeighbours}, {&normal, 1}};
    const MlsFit fit(cloud, 0);
    const auto image_at = [&](int slot) { return image[slot == 0 ? v : nearest[slot - 1]]; };
    const Jet x = fit.derivatives([&](int slot) { return image_at(slot).x; });
    const Jet y = fit.derivatives([&](int slot) { return image_at(slot).y; });

    // Reversing the normal swaps f_z and f_zbar, so the larger is f_z.
    const Vec2 f_z{x.x + y.y, y.x - x.y};
    const Vec2 f_zbar{x.x - y.y, y.x + x.y};
    const double larger2 = greater(norm2(f_z), norm2(f_zbar));
    mu[sample] = larger2 > 0 ? complex_product(f_z, f_zbar) / larger2 : Vec2{1, 0};
  }
};
CONFORMESH_KERNEL(SamplePointBeltrami);

}  // namespace conformesh::kernels

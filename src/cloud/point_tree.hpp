#pragma once

#include "device/array.hpp"
#include "kernels/cloud/tree.hpp"

namespace conformesh {

Box bounding_box(Device& device, Span<const Vec3> points);

/// The permutation that sorts finite points along a Hilbert curve. Equal points keep their order.
Array<Index> spatial_order(Device& device, Span<const Vec3> points);

/// A search tree over borrowed points. Searches are exact for any order of the points, and fast if
/// it is spatial: a Surface's points are, and so is any subsequence of them.
class PointTree {
 public:
  PointTree(Device& device, Span<const Vec3> points);

  const TreeSpans& spans() const { return spans_; }
  Span<const Vec3> points() const { return spans_.points; }
  Index size() const { return static_cast<Index>(spans_.points.size); }

 private:
  Array<Box> boxes_;
  TreeSpans spans_{};
};

}  // namespace conformesh

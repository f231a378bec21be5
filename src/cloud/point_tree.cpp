#include "cloud/point_tree.hpp"

#include <bit>

#include "device/algorithms.hpp"
#include "kernels/cloud/spatial_sort.hpp"

namespace conformesh {
namespace {

/// The Hilbert curve as a state machine over octants (Hamilton 2006, compact Hilbert indices). A
/// state is the corner at which the curve enters a cell and the axis along which it leaves.
std::vector<std::uint8_t> hilbert_steps() {
  const auto rotate_right = [](unsigned bits, unsigned by) { return (bits * 9 >> by % 3) & 7; };
  std::vector<std::uint8_t> steps;
  for (unsigned axis = 0; axis < 3; ++axis) {
    for (unsigned corner = 0; corner < 8; ++corner) {
      for (unsigned octant = 0; octant < 8; ++octant) {
        const unsigned gray = rotate_right(octant ^ corner, axis + 1);
        const unsigned digit = gray ^ (gray >> 1) ^ (gray >> 2);
        const unsigned even = digit == 0 ? 0 : (digit - 1) & ~1U;
        const unsigned turn = digit == 0 ? 0 : std::countr_one((digit - 1) | 1);
        const unsigned next_corner = corner ^ rotate_right(even ^ (even >> 1), 5 - axis);
        const unsigned next_axis = (axis + turn + 1) % 3;
        steps.push_back(static_cast<std::uint8_t>((next_axis * 8 + next_corner) * 8 + digit));
      }
    }
  }
  return steps;
}

}  // namespace

Box bounding_box(Device& device, Span<const Vec3> points) {
  return reduce(device, points.size, kernels::BoundPoints{points});
}

Array<Index> spatial_order(Device& device, Span<const Vec3> points) {
  constexpr double kCells = 1 << kernels::HilbertKeys::kBits;
  Array<Index> order = iota(device, points.size);
  const Box box = bounding_box(device, points);
  const double coarse = (kCells - 1) / box.longest_side();
  if (points.size < 2 || !std::isfinite(coarse * kCells) || coarse == 0) return order;

  const Array<std::uint8_t> steps = upload(device, hilbert_steps());
  Array<std::uint64_t> keys(device, points.size);
  const auto sort_at = [&](double cells_per_unit) {
    launch(device, points.size,
           kernels::HilbertKeys{points, order, steps, box.low, cells_per_unit, keys});
    device.sort_by_key(keys, order);
  };
  sort_at(coarse);

  // Where many points share a cell, as when a few lie far off, order them within the cells too.
  constexpr Index kRun = 4;
  if (points.size > kRun &&
      reduce(device, points.size - kRun, kernels::CountCrowdedKeys{keys, kRun}).value[0] > 0) {
    sort_at(coarse * kCells);
    sort_at(coarse);
  }
  return order;
}

PointTree::PointTree(Device& device, Span<const Vec3> points) {
  spans_.points = points;
  Index nodes = greater(1, (size() + kLeafSize - 1) / kLeafSize);
  for (;; nodes = (nodes + kFanOut - 1) / kFanOut) {
    spans_.level_start[spans_.levels + 1] = spans_.level_start[spans_.levels] + nodes;
    ++spans_.levels;
    if (nodes == 1) break;
  }
  boxes_ = Array<Box>(device, spans_.level_start[spans_.levels]);
  spans_.boxes = boxes_;

  const auto level = [&](int l) {
    return boxes_.span().subspan(spans_.level_start[l], spans_.nodes_in(l));
  };
  launch(device, spans_.nodes_in(0), kernels::BoundLeaves{spans_, level(0)});
  for (int l = 1; l < spans_.levels; ++l) {
    launch(device, spans_.nodes_in(l), kernels::BoundChildren{level(l - 1), level(l)});
  }
}

}  // namespace conformesh

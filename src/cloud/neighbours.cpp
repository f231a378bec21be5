#include "cloud/neighbours.hpp"

#include <fmt/core.h>

#include "conformesh/error.hpp"
#include "kernels/cloud/neighbours.hpp"

namespace conformesh {
namespace {

static_assert(kMaxNeighbours == kernels::kNeighbourCapacity);

Array<Index> neighbour_table(Device& device, std::int64_t rows, int k) {
  if (k < 1 || k > kMaxNeighbours) {
    throw InputError(fmt::format("{} neighbours were asked for; give 1 to {}", k, kMaxNeighbours));
  }
  return {device, rows * k};
}

}  // namespace

Array<Index> nearest_neighbours(Device& device, const PointTree& tree, int k) {
  Array<Index> table = neighbour_table(device, tree.size(), k);
  launch(device, tree.size(), kernels::FindNeighbours{tree.spans(), k, table});
  return table;
}

Array<Index> nearest_to(Device& device, const PointTree& tree, Span<const Vec3> queries, int k) {
  Array<Index> table = neighbour_table(device, queries.size, k);
  launch(device, queries.size, kernels::FindNearestTo{tree.spans(), queries, k, table});
  return table;
}

}  // namespace conformesh

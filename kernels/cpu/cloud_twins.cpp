// The CPU twins of the kernels that begin with a neighbour search. Only the search differs.
#include "kernels/cloud/neighbours.hpp"
#include "kernels/cloud/stars.hpp"
#include "kernels/cpu/clones.hpp"
#include "kernels/cpu/tile_search.hpp"

namespace conformesh::kernels {
namespace {

CONFORMESH_DISPATCHED
void build_star(const BuildStars& kernel, Index i, const Neighbour* found, int count) {
  kernel.build<true>(i, found, count);
}

}  // namespace

void run_tuned(const FindNeighbours& kernel, Index begin, Index end) {
  cpu::for_each_neighbourhood(kernel.tree, kernel.k, begin, end,
                              [&](Index i, const Neighbour* found, int count) {
                                store_neighbours(found, count, i, kernel.k, kernel.table);
                              });
}

void run_tuned(const BuildStars& kernel, Index begin, Index end) {
  cpu::for_each_neighbourhood(
      kernel.tree, kStarNeighbours, begin, end,
      [&](Index i, const Neighbour* found, int count) { build_star(kernel, i, found, count); });
}

}  // namespace conformesh::kernels

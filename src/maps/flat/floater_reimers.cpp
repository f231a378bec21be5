// Steps 1 to 3 of Figure 1 in Zwicker and Gotsman (2004). The neighbour graph is undirected and its
// weights are symmetric, so the convex combinations are one positive definite system.
#include "cloud/neighbours.hpp"
#include "conformesh/error.hpp"
#include "kernels/flat/disk.hpp"
#include "maps/flat/convex_boundary.hpp"
#include "maps/flat/disk.hpp"
#include "meshing/disjoint_sets.hpp"

namespace conformesh {
namespace {

constexpr int kFloaterNeighbours = 16;

/// A cluster that the graph does not tie to the boundary would collapse to a point.
void require_graph_reaches(const Loop& loop, std::span<const Index> neighbours) {
  const auto n = static_cast<Index>(neighbours.size() / kFloaterNeighbours);
  DisjointSets clusters(n);
  for (const Index v : loop) clusters.unite(v, loop[0]);
  for (std::size_t slot = 0; slot < neighbours.size(); ++slot) {
    if (neighbours[slot] == kNone) continue;
    clusters.unite(static_cast<Index>(slot / kFloaterNeighbours), neighbours[slot]);
  }
  for (Index v = 0; v < n; ++v) {
    if (clusters.root(v) == 0) continue;
    throw ComputeError(
        "the points are too uneven for the method floater-reimers: their neighbour graph falls "
        "apart; try --method harmonic");
  }
}

SparseMatrix neighbour_graph_laplacian(Device& device, const Mesh& mesh, const Loop& loop) {
  const Mirror points(device, mesh.points);
  const Array<Index> neighbours =
      nearest_neighbours(device, PointTree(device, points), kFloaterNeighbours);
  require_graph_reaches(loop, HostView(device, neighbours).span());
  Array<Triplet> triplets(device, std::int64_t{mesh.vertex_count()} * (3 * kFloaterNeighbours + 1));
  launch(device, mesh.vertex_count(),
         kernels::NeighbourGraphTriplets{points, neighbours, kFloaterNeighbours, triplets});
  return assemble(device, mesh.vertex_count(), triplets);
}

}  // namespace

std::vector<Vec2> floater_reimers_map(Job& job, const Mesh& mesh, const Rim& rim) {
  Device& device = job.device();
  const Loop& loop = rim.outer();
  const SparseMatrix laplacian = neighbour_graph_laplacian(device, mesh, loop);
  SpdSolver solver(job, laplacian, Mirror(device, loop));
  return extend_outline(device, solver, loop, arc_length_circle(mesh, loop),
                        std::vector<Vec2>(mesh.points.size()));
}

}  // namespace conformesh

#include "operators/laplacian.hpp"

#include "device/algorithms.hpp"
#include "kernels/operators/cotangent.hpp"
#include "kernels/operators/voronoi.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {
namespace {

SparseMatrix matrix_with_row_sizes(Device& device, Array<Index> counts) {
  const Index entries = counts_to_offsets(device, counts);
  return {std::move(counts), {device, entries}, {device, entries}};
}

}  // namespace

Array<double> half_cotangents(Device& device, MeshSpans mesh) {
  Array<double> weights(device, mesh.corners.size);
  launch(device, mesh.corners.size / 3, kernels::HalfCotangents<double>{mesh, weights});
  return weights;
}

SparseMatrix mesh_laplacian(Device& device, MeshSpans mesh, Span<const double> half_edge_weights) {
  const std::int64_t n = mesh.points.size;
  const Array<Index> first = first_half_edges(device, mesh);
  const kernels::VertexFans fans{mesh, first};
  Array<Index> counts(device, n + 1);
  launch(device, n, kernels::CountFanEntries{fans, 1, counts});
  SparseMatrix matrix = matrix_with_row_sizes(device, std::move(counts));
  launch(
      device, n,
      kernels::FillFanRows{fans, half_edge_weights, matrix.offsets, matrix.columns, matrix.values});
  return matrix;
}

SparseMatrix cotangent_laplacian(Device& device, MeshSpans mesh) {
  return mesh_laplacian(device, mesh, half_cotangents(device, mesh));
}

Graph positive_cotangent_graph(Device& device, MeshSpans mesh) {
  constexpr float kLeastWeight = 1e-4F;
  const std::int64_t n = mesh.points.size;
  const Array<Index> first = first_half_edges(device, mesh);
  const kernels::VertexFans fans{mesh, first};
  Array<Index> degrees(device, n + 1);
  launch(device, n, kernels::CountFanEntries{fans, 0, degrees});
  Graph graph = Graph::with_degrees(device, std::move(degrees));
  Array<float> weights(device, mesh.corners.size);
  launch(device, mesh.corners.size / 3, kernels::HalfCotangents<float>{mesh, weights});
  launch(device, n, kernels::ListPositiveFanEdges{fans, weights, kLeastWeight, graph.output()});
  return graph;
}

SparseMatrix voronoi_laplacian(Device& device, Span<const Vec3> points, StarSpans stars) {
  const std::int64_t n = points.size;
  Array<float> weights(device, n * kMaxRing);
  Array<Index> counts = filled<Index>(device, n + 1, 0);
  launch(device, n, kernels::CountVoronoiEntries{points, stars, weights, counts});
  SparseMatrix matrix = matrix_with_row_sizes(device, std::move(counts));
  Array<Index> next_slots = clone(device, matrix.offsets.span());
  launch(device, n,
         kernels::FillVoronoiEntries{points, stars.normals, stars.rings, weights, next_slots,
                                     matrix.columns, matrix.values});
  launch(device, n, kernels::FinishVoronoiRows{matrix.offsets, matrix.columns, matrix.values});
  return matrix;
}

Array<double> voronoi_areas(Device& device, Span<const Vec3> points, StarSpans stars) {
  Array<double> areas(device, points.size);
  launch(device, points.size, kernels::VoronoiAreas{points, stars, areas});
  return areas;
}

}  // namespace conformesh

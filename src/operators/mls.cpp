#include "operators/mls.hpp"

#include "kernels/operators/mls.hpp"

namespace conformesh {

Array<Index> ring_neighbours(Device& device, MeshSpans mesh, Span<const Index> first_half_edges) {
  Array<Index> neighbours(device, mesh.points.size * kMlsNeighbours);
  launch(device, mesh.points.size, kernels::MlsRings{mesh, first_half_edges, neighbours});
  return neighbours;
}

Array<Vec3> fan_normals(Device& device, MeshSpans mesh, Span<const Index> first_half_edges) {
  Array<Vec3> normals(device, mesh.points.size);
  launch(device, mesh.points.size, kernels::MlsFanNormal{mesh, first_half_edges, normals});
  return normals;
}

MlsShape mls_shape(Device& device, const MlsCloud& cloud) {
  const std::int64_t count = cloud.points.size;
  MlsShape shape{{device, count}, {device, count}};
  launch(device, count, kernels::MlsNormalAndCurvature{cloud, shape.normals, shape.mean_curvature});
  return shape;
}

MlsShape mls_shape(Device& device, MeshSpans mesh, Span<const Index> first_half_edges) {
  const Array<Index> neighbours = ring_neighbours(device, mesh, first_half_edges);
  const Array<Vec3> normals = fan_normals(device, mesh, first_half_edges);
  return mls_shape(device, MlsCloud{mesh.points, neighbours, normals});
}

Array<Vec2> mls_beltrami(Device& device, const MlsCloud& cloud, Span<const Vec2> image) {
  Array<Vec2> mu(device, cloud.points.size);
  launch(device, mu.size(), kernels::MlsBeltrami{cloud, image, mu});
  return mu;
}

}  // namespace conformesh

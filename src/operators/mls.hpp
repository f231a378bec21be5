// Derivatives on a point cloud by moving least squares. kernels/operators/mls_fit.hpp has the fit.
//
// An MlsCloud's neighbours are nearest_neighbours(device, tree, kMlsNeighbours), as in the papers,
// or ring_neighbours() where there is a mesh.
#pragma once

#include "device/array.hpp"
#include "kernels/core/half_edge.hpp"
#include "kernels/operators/mls_fit.hpp"

namespace conformesh {

/// Neighbourhoods of about two rings of the mesh.
Array<Index> ring_neighbours(Device& device, MeshSpans mesh, Span<const Index> first_half_edges);

/// Unit normals on the side from which the faces are counter-clockwise.
Array<Vec3> fan_normals(Device& device, MeshSpans mesh, Span<const Index> first_half_edges);

struct MlsShape {
  Array<Vec3> normals;           ///< On the side of the cloud's own normals.
  Array<double> mean_curvature;  ///< 1 / r on a sphere with outward normals.
};

/// The normals and curvatures of the fitted quadratics.
MlsShape mls_shape(Device& device, const MlsCloud& cloud);

/// The same for a mesh, signed by its orientation.
MlsShape mls_shape(Device& device, MeshSpans mesh, Span<const Index> first_half_edges);

/// The Beltrami coefficient of a map into the plane, at each point in frame_around(its normal).
/// Its norm is above 1 where the map reverses the orientation that the normals give.
Array<Vec2> mls_beltrami(Device& device, const MlsCloud& cloud, Span<const Vec2> image);

}  // namespace conformesh

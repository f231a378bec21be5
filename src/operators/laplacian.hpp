// Laplacians as stiffness matrices: (L x)_i = sum_j w_ij (x_i - x_j), symmetric and positive
// semi-definite, so that x' L x is the integral of |grad x|^2. Every row stores its diagonal.
#pragma once

#include "kernels/cloud/ring.hpp"
#include "kernels/core/half_edge.hpp"
#include "solve/graph.hpp"
#include "solve/sparse.hpp"

namespace conformesh {

/// For each half-edge, half the cotangent of the angle opposite it; w_ij is the sum over the two
/// half-edges. A sliver's three values are scaled down together, which keeps it semi-definite.
Array<double> half_cotangents(Device& device, MeshSpans mesh);

/// The Laplacian of a manifold mesh, open or closed, with any weights per half-edge.
SparseMatrix mesh_laplacian(Device& device, MeshSpans mesh, Span<const double> half_edge_weights);

/// mesh_laplacian() of half_cotangents().
SparseMatrix cotangent_laplacian(Device& device, MeshSpans mesh);

/// The same in compact form, with the weights of non-Delaunay edges raised to just above zero, so
/// that every vertex of a harmonic map lies among its neighbours.
Graph positive_cotangent_graph(Device& device, MeshSpans mesh);

/// The Laplacian of bare points: w_ij is the length of the side that j cuts from the cell of i,
/// over |p_i - p_j|, averaged with w_ji. No weight is negative, and edges that seem to bridge two
/// sheets get almost none.
SparseMatrix voronoi_laplacian(Device& device, Span<const Vec3> points, StarSpans stars);

/// The area of each point's cell: the mass matrix that goes with voronoi_laplacian().
Array<double> voronoi_areas(Device& device, Span<const Vec3> points, StarSpans stars);

}  // namespace conformesh

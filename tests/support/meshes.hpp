// Small exact meshes, with their twins linked.
#pragma once

#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

/// The rectangle [0, width] x [0, height] in the plane z = 0, counter-clockwise from above, with
/// `columns` x `rows` cells. Vertex i + j (columns + 1) is at column i of row j.
Mesh grid_mesh(int columns, int rows, double width = 1, double height = 1);

/// The unit sphere, wound outward, with 10 * 4^level + 2 vertices.
Mesh icosphere_mesh(int level);

/// The convex hull of random points on the unit sphere, in spatial order.
Mesh random_sphere_mesh(Job& job, int count, int seed = 1);

/// A torus of revolution about the z axis, wound outward. Vertex i + j around is at the angle
/// 2 pi i / around about the axis and 2 pi j / across about the tube, from its outer equator.
Mesh torus_mesh(int around, int across, double major_radius = 2, double minor_radius = 1);

/// The faces whose centroid passes `keep`, without the vertices that they do not use.
Mesh faces_where(const Mesh& mesh, FunctionRef<bool(Vec3)> keep);

/// A connected mesh as a Surface whose rows are its vertex numbers.
Surface surface_of(Mesh mesh);

}  // namespace conformesh

#include "support/meshes.hpp"

#include <map>
#include <numeric>

#include "cloud/point_tree.hpp"
#include "conformesh/sample.hpp"
#include "meshing/delaunay.hpp"

namespace conformesh {
namespace {

Mesh with_linked_twins(Mesh mesh) {
  mesh.twins.assign(mesh.corners.size(), kNone);
  std::map<std::pair<Index, Index>, Index> seen;
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    const auto [entry, is_new] = seen.try_emplace(
        {lesser(mesh.tail(h), mesh.head(h)), greater(mesh.tail(h), mesh.head(h))}, h);
    if (!is_new) mesh.link(h, entry->second);
  }
  return mesh;
}

void add_cell(Mesh& mesh, Index a, Index b, Index c, Index d) {
  mesh.corners.insert(mesh.corners.end(), {a, b, c, a, c, d});
}

/// Two poles and two staggered rings of five.
Mesh icosahedron_mesh() {
  Mesh mesh;
  for (Index k = 0; k < 10; ++k) {
    const bool upper = k % 2 == 0;
    mesh.points.push_back(
        normalized({std::cos(kPi * k / 5), std::sin(kPi * k / 5), upper ? 0.5 : -0.5}));
    const Index between = (k + 1) % 10;
    const Index next = (k + 2) % 10;
    if (upper) add_cell(mesh, k, between, next, 10);
    if (!upper) add_cell(mesh, k, 11, next, between);
  }
  mesh.points.push_back({0, 0, 1});
  mesh.points.push_back({0, 0, -1});
  return with_linked_twins(mesh);
}

Mesh subdivided_on_sphere(const Mesh& coarse) {
  Mesh fine{coarse.points, {}, {}};
  std::vector<Index> middle(coarse.corners.size());
  for (Index h = 0; h < coarse.half_edge_count(); ++h) {
    if (coarse.twins[h] < h) continue;
    middle[h] = middle[coarse.twins[h]] = fine.vertex_count();
    fine.points.push_back(
        normalized(coarse.points[coarse.tail(h)] + coarse.points[coarse.head(h)]));
  }
  for (Index h = 0; h < coarse.half_edge_count(); ++h) {
    fine.corners.insert(fine.corners.end(), {coarse.tail(h), middle[h], middle[previous_edge(h)]});
  }
  fine.corners.insert(fine.corners.end(), middle.begin(), middle.end());
  return with_linked_twins(fine);
}

}  // namespace

Mesh grid_mesh(int columns, int rows, double width, double height) {
  Mesh mesh;
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i <= columns; ++i) {
      const Index v = mesh.vertex_count();
      mesh.points.push_back({width * i / columns, height * j / rows, 0});
      if (i < columns && j < rows) add_cell(mesh, v, v + 1, v + columns + 2, v + columns + 1);
    }
  }
  return with_linked_twins(mesh);
}

Mesh icosphere_mesh(int level) {
  return level == 0 ? icosahedron_mesh() : subdivided_on_sphere(icosphere_mesh(level - 1));
}

Mesh random_sphere_mesh(Job& job, int count, int seed) {
  std::vector<Vec3> points;
  for (const Point& p : sample(Shape::sphere, count, seed)) points.push_back({p[0], p[1], p[2]});
  Mesh mesh;
  for (const Index i :
       download(job.device(), spatial_order(job.device(), upload(job.device(), points)))) {
    mesh.points.push_back(points[i]);
  }
  Triangulation hull = spherical_delaunay(job, mesh.points);
  mesh.corners = std::move(hull.corners);
  mesh.twins = std::move(hull.twins);
  return mesh;
}

Mesh torus_mesh(int around, int across, double major_radius, double minor_radius) {
  Mesh mesh;
  const auto vertex = [&](int i, int j) { return i % around + j % across * around; };
  for (int j = 0; j < across; ++j) {
    for (int i = 0; i < around; ++i) {
      const double u = 2 * kPi * i / around;
      const double v = 2 * kPi * j / across;
      const double radius = major_radius + minor_radius * std::cos(v);
      mesh.points.push_back(
          {radius * std::cos(u), radius * std::sin(u), minor_radius * std::sin(v)});
      add_cell(mesh, vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1));
    }
  }
  return with_linked_twins(mesh);
}

Mesh faces_where(const Mesh& mesh, FunctionRef<bool(Vec3)> keep) {
  Mesh part;
  std::vector<Index> renumbered(mesh.points.size(), kNone);
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    const Vec3 sum =
        mesh.points[mesh.tail(h)] + mesh.points[mesh.head(h)] + mesh.points[mesh.apex(h)];
    if (!keep(sum / 3)) continue;
    for (const Index v : {mesh.tail(h), mesh.head(h), mesh.apex(h)}) {
      if (renumbered[v] == kNone) {
        renumbered[v] = part.vertex_count();
        part.points.push_back(mesh.points[v]);
      }
      part.corners.push_back(renumbered[v]);
    }
  }
  return with_linked_twins(part);
}

Surface surface_of(Mesh mesh) {
  Surface surface;
  surface.rows.resize(mesh.points.size());
  std::iota(surface.rows.begin(), surface.rows.end(), 0);
  Index boundary_edges = 0;
  for (const std::vector<Index>& loop : boundary_loops(mesh)) {
    ++surface.boundary_loops;
    boundary_edges += static_cast<Index>(loop.size());
  }
  const Index edges = (mesh.half_edge_count() + boundary_edges) / 2;
  const Index euler = mesh.vertex_count() - edges + mesh.face_count();
  surface.genus = (2 - surface.boundary_loops - euler) / 2;
  surface.mesh = std::move(mesh);
  return surface;
}

}  // namespace conformesh

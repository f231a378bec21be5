#include "flat/sheets.hpp"

#include <complex>
#include <random>

#include "meshing/delaunay.hpp"
#include "meshing/flips.hpp"

namespace conformesh {

Mesh jittered_sheet(Job& job, int columns, int rows, double width, double height) {
  Mesh mesh = grid_mesh(columns, rows, width, height);
  std::mt19937 random(7);
  std::uniform_real_distribution<double> jitter(-0.24, 0.24);
  std::vector<Vec2> plane;
  for (Index v = 0; v < mesh.vertex_count(); ++v) {
    Vec3& p = mesh.points[v];
    if (v % (columns + 1) % columns != 0) p.x += jitter(random) * width / columns;
    if (v / (columns + 1) % rows != 0) p.y += jitter(random) * height / rows;
    plane.push_back({p.x, p.y});
  }
  flip_to_delaunay(job, mesh, plane);
  return mesh;
}

Mesh rolled_up(Mesh mesh, double radius) {
  for (Vec3& p : mesh.points) {
    p = {radius * std::sin(p.x / radius), p.y, radius * std::cos(p.x / radius)};
  }
  return mesh;
}

Mesh disk_sheet(Job& job, int rings) {
  std::vector<Vec2> plane{{0, 0}};
  for (int ring = 1; ring <= rings; ++ring) {
    for (int k = 0; k < 6 * ring; ++k) {
      const double angle = kPi * k / (3 * ring);
      plane.push_back(ring * Vec2{std::cos(angle), std::sin(angle)} / rings);
    }
  }
  const Triangulation faces = planar_delaunay(job, plane);
  Mesh mesh{{}, faces.corners, faces.twins};
  for (const Vec2 z : plane) mesh.points.push_back({z.x, z.y, 0});
  return mesh;
}

Mesh lifted_to_sphere(Mesh mesh) {
  for (Vec3& p : mesh.points) p = Vec3{2 * p.x, 2 * p.y, 1 - norm2(p)} / (1 + norm2(p));
  return mesh;
}

FlatDistortion distortion_of(const Mesh& mesh, const std::vector<Vec2>& image) {
  FlatDistortion result;
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    const Vec3 u = mesh.points[mesh.head(h)] - mesh.points[mesh.tail(h)];
    const Vec3 v = mesh.points[mesh.apex(h)] - mesh.points[mesh.tail(h)];
    const Vec2 s = image[mesh.head(h)] - image[mesh.tail(h)];
    const Vec2 t = image[mesh.apex(h)] - image[mesh.tail(h)];
    // Each triangle is similar to (0, 1, w) for one w, and mu is the hyperbolic way between the
    // two.
    const std::complex<double> before(dot(u, v) / norm2(u), norm(cross(u, v)) / norm2(u));
    const std::complex<double> after(dot(s, t) / norm2(s), cross(s, t) / norm2(s));
    const double mu = std::abs((after - before) / (after - std::conj(before)));
    result.mean_mu += mu / mesh.face_count();
    result.max_mu = greater(result.max_mu, mu);
    result.area += norm(cross(u, v)) / 2;
    result.image_area += cross(s, t) / 2;
    result.folds += static_cast<int>(!(cross(s, t) > 0));
  }
  return result;
}

FlatDistortion distortion_of(const Result& result) {
  Mesh mesh{{}, result.faces, {}};
  std::vector<Vec2> image;
  for (std::size_t v = 0; v < result.points.size(); ++v) {
    mesh.points.push_back({result.points[v][0], result.points[v][1], result.points[v][2]});
    image.push_back({result.map[v][0], result.map[v][1]});
  }
  return distortion_of(mesh, image);
}

Options with_method(const std::string& method) {
  Options options;
  options.method = method;
  return options;
}

}  // namespace conformesh

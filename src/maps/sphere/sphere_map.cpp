#include "maps/sphere/sphere_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cloud/stars.hpp"
#include "conformesh/error.hpp"
#include "maps/sphere/centring.hpp"
#include "maps/sphere/dipole_map.hpp"
#include "maps/sphere/remeshing.hpp"
#include "maps/sphere/voronoi_map.hpp"
#include "meshing/delaunay.hpp"
#include "operators/laplacian.hpp"

namespace conformesh {
namespace {

Array<Vec3> cotangent_image(Job& job, MeshSpans mesh) {
  Device& device = job.device();
  const Graph laplacian = [&] {
    const Stage stage(job, "operator");
    return positive_cotangent_graph(device, mesh);
  }();
  const Stage stage(job, "solve");
  const Dipole dipole = choose_dipole(device, laplacian, mesh.points);
  Array<Vec2> field = dipole_field(job, laplacian, dipole);
  const Stage mapping(job, "map");
  Array<Vec3> image = field_to_sphere(job, laplacian, dipole, std::move(field));
  centre_on_sphere(job, image);
  orient_by_faces(device, mesh.corners, image);
  return image;
}

std::vector<Vec3> cotangent_map(Job& job, const Mesh& mesh) {
  return download(job.device(), cotangent_image(job, DeviceMesh(job.device(), mesh)));
}

std::vector<Vec3> voronoi_map(Job& job, const Mesh& mesh) {
  Device& device = job.device();
  const Mirror points(device, mesh.points);
  const Stars stars = [&] {
    const Stage stage(job, "stars");
    return compute_stars(device, PointTree(device, points));
  }();
  return download(device, voronoi_sphere_map(job, points, stars.spans()));
}

void triangulate_in_map(Job& job, Mesh& mesh, std::vector<Vec3>& image) {
  const Stage stage(job, "triangulate");
  Triangulation faces = spherical_delaunay(job, image);
  mesh.corners = std::move(faces.corners);
  mesh.twins = std::move(faces.twins);
}

std::int64_t count_of(const std::vector<bool>& flags) {
  return std::count(flags.begin(), flags.end(), true);
}

/// Replaces the faces by those of a map of the bare points, unless that map is crowded.
void take_faces_from(Job& job, Mesh& mesh, std::vector<Vec3>& image) {
  if (count_of(crowded_vertices(job.device(), mesh, image)) == 0) {
    triangulate_in_map(job, mesh, image);
  }
}

/// The map of the mesh as it is, and then the flips that this map asks for.
std::vector<Vec3> map_and_remesh(Job& job, Mesh& mesh, SphereFigures& figures) {
  std::vector<Vec3> image = cotangent_map(job, mesh);
  const std::vector<bool> crowded = crowded_vertices(job.device(), mesh, image);
  figures.crowded_points = count_of(crowded);
  const Index folds = remesh_on_sphere(job, mesh, image, crowded);
  if (folds > 0 && figures.crowded_points == 0) triangulate_in_map(job, mesh, image);
  return image;
}

}  // namespace

SphereMap map_to_sphere(Job& job, Surface& surface, const Options& options) {
  Mesh& mesh = surface.mesh;
  SphereMap map{{}, options.method == "auto" ? "cotangent" : options.method, {}};
  if (map.method == "voronoi") {
    map.image = voronoi_map(job, mesh);
    take_faces_from(job, mesh, map.image);
  } else if (map.method != "cotangent") {
    throw InputError(
        fmt::format("the sphere has no method '{}'; choose cotangent or voronoi", map.method));
  }
  map.image = map_and_remesh(job, mesh, map.figures);
  if (map.figures.crowded_points > 0) {
    job.warn(fmt::format(
        "{} points lie so deep in long limbs that double precision cannot tell their map positions "
        "apart; their faces are valid in space but may collapse in the map",
        map.figures.crowded_points));
  }
  return map;
}

}  // namespace conformesh

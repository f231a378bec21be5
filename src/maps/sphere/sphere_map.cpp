#include "maps/sphere/sphere_map.hpp"

#include <fmt/core.h>

#include "cloud/stars.hpp"
#include "conformesh/error.hpp"
#include "maps/lattice/lattice_maps.hpp"
#include "maps/sphere/centring.hpp"
#include "maps/sphere/cotangent_map.hpp"
#include "maps/sphere/published.hpp"
#include "maps/sphere/remeshing.hpp"
#include "maps/sphere/voronoi_map.hpp"
#include "meshing/delaunay.hpp"

namespace conformesh {
namespace {

std::vector<Vec3> cotangent_image(Job& job, const Mesh& mesh) {
  return download(job.device(), cotangent_sphere_map(job, DeviceMesh(job.device(), mesh)));
}

std::vector<Vec3> voronoi_image(Job& job, const Mesh& mesh) {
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

/// Keeps the faces as far as the image allows. Returns the number of crowded vertices.
Index adjust_faces(Job& job, Mesh& mesh, std::vector<Vec3>& image) {
  const Doubts doubts = certify_on_sphere(job, mesh, image);
  const Index folds = remesh_on_sphere(job, mesh, image, doubts);
  if (folds > 0 && doubts.crowded_count == 0) triangulate_in_map(job, mesh, image);
  return doubts.crowded_count;
}

/// For a map of the bare points, in either handedness: takes its Delaunay faces, unless it is
/// crowded and they would be arbitrary. Returns the number of crowded vertices.
Index replace_faces(Job& job, Mesh& mesh, std::vector<Vec3>& image) {
  Device& device = job.device();
  const Mirror oriented(device, image);
  orient_by_faces(device, Mirror<const Index>(device, mesh.corners), oriented);
  oriented.write_back();
  if (certify_on_sphere(job, mesh, image).crowded_count > 0) return adjust_faces(job, mesh, image);
  triangulate_in_map(job, mesh, image);
  return 0;
}

/// Sets the image and the faces, and returns the number of crowded vertices.
Index run_sphere_method(Job& job, Surface& surface, const Options& options, SphereMap& map) {
  Mesh& mesh = surface.mesh;
  if (map.method == "north-south" || map.method == "relaxation") {
    map.image = map.method == "north-south" ? north_south_map(job, surface, options)
                                            : relaxation_map(job, surface, options);
    return replace_faces(job, mesh, map.image);
  }
  if (map.method != "cotangent" && map.method != "voronoi" && map.method != "lattice") {
    throw InputError(
        fmt::format("the sphere has no method '{}'; choose cotangent, voronoi, north-south, "
                    "relaxation or lattice",
                    map.method));
  }
  if (!options.sphere.weight.empty()) {
    throw InputError(
        fmt::format("the method {} has no choice of weights; leave out --weight, or choose "
                    "north-south or relaxation",
                    map.method));
  }
  if (map.method == "voronoi") {
    map.image = voronoi_image(job, mesh);
    replace_faces(job, mesh, map.image);
  }
  map.image = cotangent_image(job, mesh);
  if (map.method == "lattice") {
    map.image = lattice_sphere_map(job, surface, map.image, options.lattice);
  }
  return adjust_faces(job, mesh, map.image);
}

}  // namespace

SphereMap map_to_sphere(Job& job, Surface& surface, const Options& options) {
  SphereMap map{{}, options.method == "auto" ? "cotangent" : options.method, {}};
  map.figures.crowded_points = run_sphere_method(job, surface, options, map);
  if (map.figures.crowded_points > 0) {
    job.warn(fmt::format(
        "{} points lie so deep in long limbs that double precision cannot tell their map positions "
        "apart; their faces are valid in space but may collapse in the map",
        map.figures.crowded_points));
  }
  return map;
}

}  // namespace conformesh

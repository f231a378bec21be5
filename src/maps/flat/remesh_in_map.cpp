#include "maps/flat/remesh_in_map.hpp"

#include <algorithm>

#include "kernels/mesh/certify_delaunay.hpp"
#include "maps/flat/crowding.hpp"
#include "maps/flat/untangle.hpp"
#include "meshing/delaunay.hpp"
#include "meshing/flips.hpp"
#include "meshing/predicates.hpp"

namespace conformesh {
namespace {

/// On a larger surface a few folds are the lesser harm than a map that is nowhere conformal.
constexpr Index kLargestRestart = 3000;

/// Returns false, and changes nothing, if the loops cross or leave out a vertex.
bool triangulate_image(Job& job, Mesh& mesh, const Rim& rim, const std::vector<Vec2>& image) {
  Triangulation faces = planar_delaunay(job, image, rim.loops);
  if (faces.corners.size() != mesh.corners.size()) return false;
  mesh.corners = std::move(faces.corners);
  mesh.twins = std::move(faces.twins);
  return true;
}

/// Whether the angles opposite h sum to so little in space that only a badly distorted map would
/// ask for the other diagonal.
bool is_plainly_right_in_space(const Mesh& mesh, Index h) {
  const auto angle_opposite = [&](Index g) {
    const Vec3 apex = mesh.points[mesh.apex(g)];
    return angle_between(mesh.points[mesh.tail(g)] - apex, mesh.points[mesh.head(g)] - apex);
  };
  return angle_opposite(h) + angle_opposite(mesh.twins[h]) < 0.6 * kPi;
}

void flip_where_map_is_sound(Job& job, Mesh& mesh, const std::vector<Vec2>& image,
                             FunctionRef<bool(Index)> is_crowded_face) {
  Device& device = job.device();
  std::vector<Index> suspects = suspect_edges(
      device, mesh.half_edge_count(),
      kernels::CertifyDelaunay<Vec2>{DeviceMesh(device, mesh), Mirror(device, image), {}});
  flip_edges(job, mesh, std::move(suspects), [&](Index h) {
    if (is_crowded_face(h / 3) || is_crowded_face(mesh.twins[h] / 3)) return false;
    const Vec2 a = image[mesh.tail(h)];
    const Vec2 b = image[mesh.head(h)];
    const Vec2 c = image[mesh.apex(h)];
    const Vec2 d = image[mesh.apex(mesh.twins[h])];
    if (orient2d(d, b, c) <= 0 || orient2d(c, a, d) <= 0) return false;
    if (orient2d(a, b, c) <= 0 || orient2d(b, a, d) <= 0) return true;
    return incircle(a, b, c, d) > 0 && !is_plainly_right_in_space(mesh, h);
  });
}

}  // namespace

FlatFaults remesh_in_flat_map(Job& job, Mesh& mesh, const Rim& rim, FlatRemeshing how,
                              std::vector<Vec2>& image) {
  Device& device = job.device();
  const std::vector<bool> crowded = resolve_crowding(job, mesh, rim, image);
  const auto is_crowded_face = [&](Index f) {
    return !crowded.empty() &&
           (crowded[mesh.tail(3 * f)] || crowded[mesh.head(3 * f)] || crowded[mesh.apex(3 * f)]);
  };
  std::vector<bool> is_fixed = crowded;
  is_fixed.resize(mesh.points.size());
  if (how.keep_outline) {
    for (const Index v : rim.outer()) is_fixed[v] = true;
  }

  if (how.from_scratch && crowded.empty()) triangulate_image(job, mesh, rim, image);
  flip_where_map_is_sound(job, mesh, image, is_crowded_face);
  for (const int rings : {0, 1, 2, 4, 8, 16, 32}) {
    std::vector<Index> folded = folded_or_flat_faces(device, mesh, image);
    if (folded.empty()) return {};
    std::erase_if(folded, is_crowded_face);
    if (folded.empty()) break;
    untangle(job, mesh, folded, rings, is_fixed, image);
    flip_where_map_is_sound(job, mesh, image, is_crowded_face);
  }
  if (mesh.vertex_count() <= kLargestRestart && crowded.empty() && !how.from_scratch &&
      !folded_or_flat_faces(device, mesh, image).empty()) {
    job.warn(
        "a small piece is so crumpled that its map had to give up conformality to avoid folds");
    restart_without_folds(job, mesh, rim, how.keep_outline, image);
    flip_where_map_is_sound(job, mesh, image, is_crowded_face);
  }
  const auto folds = static_cast<Index>(folded_faces(device, mesh, image).size());
  if (folds > 0 && crowded.empty() && triangulate_image(job, mesh, rim, image)) {
    job.warn(
        "the flat map folded the mesh, which was triangulated anew in the map; its faces may be "
        "long "
        "there");
    return {};
  }
  return {folds, static_cast<Index>(std::count(crowded.begin(), crowded.end(), true))};
}

}  // namespace conformesh

#include "maps/sphere/remeshing.hpp"

#include <algorithm>

#include "kernels/sphere/certify.hpp"
#include "maps/sphere/untangling.hpp"
#include "meshing/flips.hpp"
#include "meshing/predicates.hpp"

namespace conformesh {
namespace {

/// Whether the diagonal c-d would serve the faces (a, b, c) and (b, a, d) in space about as well
/// as a-b does: it is nearly Delaunay, and does not cut through a crease or a thin limb.
bool other_diagonal_suits(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  constexpr double kAngleSlack = 0.1;
  constexpr double kFlatEnough = 0.7;
  if (angle_between(c - a, d - a) + angle_between(c - b, d - b) > kPi + kAngleSlack) return false;
  const double before = dot(normalized(area_normal(a, b, c)), normalized(area_normal(b, a, d)));
  const double after = dot(normalized(area_normal(d, b, c)), normalized(area_normal(c, a, d)));
  return after > std::min(before, kFlatEnough);
}

/// Every flip removes a fold, or keeps their number and enlarges the hull, so flips end.
void flip_on_sphere(Job& job, Mesh& mesh, const std::vector<Vec3>& image, const Doubts& doubts) {
  std::vector<Index> suspects;
  for (const Index f : doubts.faces) suspects.insert(suspects.end(), {3 * f, 3 * f + 1, 3 * f + 2});
  const std::vector<bool>& crowded = doubts.crowded;
  const auto unfolded = [&](Index i, Index j, Index k) {
    return orient_on_sphere(image[i], image[j], image[k]) > 0;
  };
  flip_edges(job, mesh, std::move(suspects), [&](Index h) {
    const Index a = mesh.tail(h);
    const Index b = mesh.head(h);
    const Index c = mesh.apex(h);
    const Index d = mesh.apex(mesh.twins[h]);
    if (crowded[a] || crowded[b] || crowded[c] || crowded[d]) return false;
    if (!unfolded(d, b, c) || !unfolded(c, a, d)) return false;
    if (unfolded(a, b, c) && unfolded(b, a, d) &&
        !in_circle_on_sphere(image[a], image[b], image[c], image[d])) {
      return false;
    }
    return other_diagonal_suits(mesh.points[a], mesh.points[b], mesh.points[c], mesh.points[d]);
  });
}

}  // namespace

Doubts certify_on_sphere(Job& job, const Mesh& mesh, const std::vector<Vec3>& image) {
  const Stage stage(job, "flips");
  Device& device = job.device();
  Doubts doubts;
  doubts.faces = suspect_edges(
      device, mesh.face_count(),
      kernels::CertifySphereFaces{DeviceMesh(device, mesh), Mirror(device, image), {}});
  doubts.crowded.resize(image.size());
  for (const Index f : doubts.faces) {
    for (Index h = 3 * f; h < 3 * f + 3; ++h) {
      const Index vertex = mesh.tail(h);
      if (doubts.crowded[vertex] || !kernels::indistinct(image[vertex], image[mesh.head(h)]))
        continue;
      doubts.crowded[vertex] = true;
      ++doubts.crowded_count;
    }
  }
  return doubts;
}

Index remesh_on_sphere(Job& job, Mesh& mesh, std::vector<Vec3>& image, const Doubts& doubts) {
  const Stage stage(job, "flips");
  flip_on_sphere(job, mesh, image, doubts);
  // A flip leaves two unfolded faces, so every fold is still among the doubtful ones.
  return untangle(job, mesh, image, doubts.crowded, doubts.faces);
}

}  // namespace conformesh

#include "maps/sphere/remeshing.hpp"

#include <algorithm>

#include "kernels/mesh/certify_delaunay.hpp"
#include "kernels/sphere/crowding.hpp"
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
void flip_on_sphere(Job& job, Mesh& mesh, const std::vector<Vec3>& image,
                    const std::vector<bool>& crowded) {
  Device& device = job.device();
  std::vector<Index> suspects = suspect_edges(
      device, mesh.half_edge_count(),
      kernels::CertifyDelaunay<Vec3>{DeviceMesh(device, mesh), Mirror(device, image), {}});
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

std::vector<bool> crowded_vertices(Device& device, const Mesh& mesh,
                                   const std::vector<Vec3>& image) {
  const std::vector<Index> edges = suspect_edges(
      device, mesh.half_edge_count(),
      kernels::FlagIndistinctEdges{DeviceMesh(device, mesh), Mirror(device, image), {}});
  std::vector<bool> crowded(image.size());
  for (const Index h : edges) crowded[mesh.tail(h)] = true;
  return crowded;
}

Index remesh_on_sphere(Job& job, Mesh& mesh, std::vector<Vec3>& image,
                       const std::vector<bool>& crowded) {
  const Stage stage(job, "flips");
  flip_on_sphere(job, mesh, image, crowded);
  std::vector<Index> folds = folded_faces(job.device(), mesh, image);
  return untangle(job, mesh, image, crowded, std::move(folds));
}

}  // namespace conformesh

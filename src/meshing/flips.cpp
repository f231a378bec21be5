#include "meshing/flips.hpp"

#include "kernels/mesh/certify_delaunay.hpp"
#include "meshing/predicates.hpp"

namespace conformesh {
namespace {

bool is_unfolded(Vec2 a, Vec2 b, Vec2 c) { return orient2d(a, b, c) > 0; }
bool is_unfolded(Vec3 a, Vec3 b, Vec3 c) { return orient_on_sphere(a, b, c) > 0; }
bool is_in_circle(Vec2 a, Vec2 b, Vec2 c, Vec2 d) { return incircle(a, b, c, d) > 0; }
bool is_in_circle(Vec3 a, Vec3 b, Vec3 c, Vec3 d) { return in_circle_on_sphere(a, b, c, d); }

/// Every flip removes a fold, or keeps their number and lowers the lifted surface, so flips end.
template <class Image>
std::int64_t flip_in_image(Job& job, Mesh& mesh, const std::vector<Image>& image) {
  Device& device = job.device();
  std::vector<Index> suspects = suspect_edges(
      device, mesh.half_edge_count(),
      kernels::CertifyDelaunay<Image>{DeviceMesh(device, mesh), Mirror(device, image), {}});
  return flip_edges(job, mesh, std::move(suspects), [&](Index h) {
    const Image a = image[mesh.tail(h)];
    const Image b = image[mesh.head(h)];
    const Image c = image[mesh.apex(h)];
    const Image d = image[mesh.apex(mesh.twins[h])];
    const bool unfolded = is_unfolded(a, b, c) && is_unfolded(b, a, d);
    if (unfolded && !is_in_circle(a, b, c, d)) return false;
    return is_unfolded(d, b, c) && is_unfolded(c, a, d);
  });
}

template <class Image>
std::vector<Index> folded_in_image(Device& device, const Mesh& mesh,
                                   const std::vector<Image>& image) {
  std::vector<Index> faces = suspect_edges(
      device, mesh.face_count(),
      kernels::CertifyUnfolded<Image>{Mirror(device, mesh.corners), Mirror(device, image), {}});
  std::erase_if(faces, [&](Index f) {
    return is_unfolded(image[mesh.tail(3 * f)], image[mesh.head(3 * f)], image[mesh.apex(3 * f)]);
  });
  return faces;
}

}  // namespace

std::int64_t flip_edges(Job& job, Mesh& mesh, std::vector<Index> suspects,
                        FlipCriterion should_flip, FunctionRef<void(Index h)> before_flip) {
  const std::int64_t limit = 10000 + 20 * std::int64_t{mesh.half_edge_count()};
  std::int64_t flips = 0;
  for (std::int64_t step = 0; !suspects.empty() && flips < limit; ++step) {
    if (step % 4096 == 0) job.poll();
    const Index h = suspects.back();
    suspects.pop_back();
    const Index g = mesh.twins[h];
    if (g == kNone || !should_flip(h) || !mesh.can_flip(h)) continue;
    before_flip(h);
    mesh.flip(h);
    ++flips;
    suspects.insert(suspects.end(), {h, next_edge(h), g, next_edge(g)});
  }
  return flips;
}

std::int64_t flip_edges(Job& job, Mesh& mesh, std::vector<Index> suspects,
                        FlipCriterion should_flip) {
  return flip_edges(job, mesh, std::move(suspects), should_flip, [](Index) {});
}

std::int64_t flip_to_delaunay(Job& job, Mesh& mesh, const std::vector<Vec2>& image) {
  return flip_in_image(job, mesh, image);
}

std::int64_t flip_to_delaunay(Job& job, Mesh& mesh, const std::vector<Vec3>& image) {
  return flip_in_image(job, mesh, image);
}

std::vector<Index> folded_faces(Device& device, const Mesh& mesh, const std::vector<Vec2>& image) {
  return folded_in_image(device, mesh, image);
}

std::vector<Index> folded_faces(Device& device, const Mesh& mesh, const std::vector<Vec3>& image) {
  return folded_in_image(device, mesh, image);
}

}  // namespace conformesh

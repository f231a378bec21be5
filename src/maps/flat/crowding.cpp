#include "maps/flat/crowding.hpp"

#include <algorithm>
#include <optional>

#include "maps/flat/untangle.hpp"
#include "operators/laplacian.hpp"
#include "solve/local_refinement.hpp"

namespace conformesh {
namespace {

constexpr std::size_t kFewFolds = 20;
constexpr std::size_t kManyFolds = 200;

double image_perimeter(const Mesh& mesh, const std::vector<Vec2>& image, Index f) {
  double perimeter = 0;
  for (Index h = 3 * f; h < 3 * f + 3; ++h)
    perimeter += norm(image[mesh.head(h)] - image[mesh.tail(h)]);
  return perimeter;
}

/// Noise folds many faces of about its own size. Returns a size safely above that, if at least
/// `fewest` faces below `tiny` are folded.
std::optional<double> noise_ceiling(Device& device, const Mesh& mesh,
                                    const std::vector<Vec2>& image, double tiny,
                                    std::size_t fewest) {
  std::vector<double> sizes;
  for (const Index f : folded_or_flat_faces(device, mesh, image)) {
    const double size = image_perimeter(mesh, image, f);
    if (size < tiny) sizes.push_back(size);
  }
  if (sizes.size() < fewest) return {};
  std::sort(sizes.begin(), sizes.end());
  return 10 * sizes[sizes.size() * 9 / 10];
}

std::vector<bool> vertices_of_faces_below(const Mesh& mesh, const std::vector<Vec2>& image,
                                          double size) {
  std::vector<bool> flags(mesh.points.size());
  for (Index f = 0; f < mesh.face_count(); ++f) {
    if (image_perimeter(mesh, image, f) > size) continue;
    for (Index h = 3 * f; h < 3 * f + 3; ++h) flags[mesh.tail(h)] = true;
  }
  return flags;
}

}  // namespace

std::vector<bool> resolve_crowding(Job& job, const Mesh& mesh, const Rim& rim,
                                   std::vector<Vec2>& image) {
  Device& device = job.device();
  double extent = 0;
  for (const Index v : rim.outer()) extent = greater(extent, norm(image[v]));
  const double tiny = 1e-6 * extent;
  if (!noise_ceiling(device, mesh, image, tiny, kFewFolds)) return {};

  std::vector<bool> is_tiny = vertices_of_faces_below(mesh, image, tiny);
  for (const Loop& loop : rim.loops) {
    for (const Index v : loop) is_tiny[v] = false;
  }
  std::vector<std::uint8_t> is_fixed(is_tiny.size());
  std::transform(is_tiny.begin(), is_tiny.end(), is_fixed.begin(), [](bool flag) { return !flag; });
  const Mirror refined(device, image);
  refine_crowded(job, positive_cotangent_graph(device, DeviceMesh(device, mesh)),
                 Mirror(device, is_fixed), refined);
  refined.write_back();

  // A few folds far above rounding are ordinary tangles on thin wires, and can be undone.
  std::optional<double> ceiling = noise_ceiling(device, mesh, image, tiny, kManyFolds);
  if (!ceiling) ceiling = noise_ceiling(device, mesh, image, 1e-12 * extent, kFewFolds);
  if (!ceiling) return {};
  return vertices_of_faces_below(mesh, image, greater(*ceiling, 1e-13 * extent));
}

}  // namespace conformesh

#include "meshing/stitch/rim_edges.hpp"

#include "cloud/neighbours.hpp"
#include "device/algorithms.hpp"
#include "meshing/editing.hpp"

namespace conformesh {

RimEdges::RimEdges(const Evidence& evidence, const Mesh& mesh, const std::vector<Index>& rim) {
  for (const Index h : rim) {
    const Vec3 tail = mesh.points[mesh.tail(h)];
    const Vec3 head = mesh.points[mesh.head(h)];
    middles.push_back(0.5 * (tail + head));
    along.push_back(normalized(head - tail));
    outward.push_back(normalized(cross(head - tail, face_normal(mesh, h))));
  }
  // The tree wants its points in spatial order, which the rim need not be in.
  Device& device = evidence.job.device();
  const Mirror points(device, std::as_const(middles));
  const Array<Index> sorted = spatial_order(device, points);
  const Array<Vec3> sorted_points = gather(device, points.span(), sorted);
  const std::vector<Index> order = download(device, sorted);
  const std::vector<Index> found =
      download(device, nearest_neighbours(device, {device, sorted_points}, kNeighbours));
  near_.resize(found.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    near_[kNeighbours * order[k / kNeighbours] + k % kNeighbours] =
        found[k] == kNone ? kNone : order[found[k]];
  }
}

}  // namespace conformesh

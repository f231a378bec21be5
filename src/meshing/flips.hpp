// Lawson's edge flips. A kernel certifies most edges at once; the host settles the rest exactly.
#pragma once

#include "device/algorithms.hpp"
#include "device/job.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// Whether to flip an inner half-edge of the mesh as it is now.
using FlipCriterion = FunctionRef<bool(Index h)>;

/// Flips the `suspects`, and the edges around each flip in turn, while `should_flip` holds, and
/// returns the number of flips. Boundary edges stay, and no edge is doubled. `before_flip` sees
/// each half-edge just before Mesh::flip, to keep data on corners in step. A criterion that cycles
/// is stopped after a number of flips proportional to the size of the mesh.
std::int64_t flip_edges(Job& job, Mesh& mesh, std::vector<Index> suspects,
                        FlipCriterion should_flip, FunctionRef<void(Index h)> before_flip);
std::int64_t flip_edges(Job& job, Mesh& mesh, std::vector<Index> suspects,
                        FlipCriterion should_flip);

/// The half-edges that a kernel cannot certify. Item h of the kernel sets `suspect[h]`, a member of
/// type Span<std::uint8_t> that this function fills in. One half of each edge is enough.
template <class Kernel>
std::vector<Index> suspect_edges(Device& device, Index half_edges, Kernel kernel) {
  Array<std::uint8_t> flags(device, half_edges);
  kernel.suspect = flags;
  launch(device, half_edges, kernel);
  return download(device, select_flagged(device, flags));
}

/// Flips until the mesh is Delaunay in its image, constrained by its boundary. No flip makes a
/// fold, and a fold that one flip undoes is undone. Co-circular points keep their edge.
std::int64_t flip_to_delaunay(Job& job, Mesh& mesh, const std::vector<Vec2>& image);

/// The same on the unit sphere.
std::int64_t flip_to_delaunay(Job& job, Mesh& mesh, const std::vector<Vec3>& image);

/// The faces whose image is clockwise or has no area, exactly.
std::vector<Index> folded_faces(Device& device, const Mesh& mesh, const std::vector<Vec2>& image);

/// The same on the unit sphere, seen from outside.
std::vector<Index> folded_faces(Device& device, const Mesh& mesh, const std::vector<Vec3>& image);

}  // namespace conformesh

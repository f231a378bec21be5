#include "meshing/stitch/seed.hpp"

#include <algorithm>

#include "device/algorithms.hpp"
#include "kernels/core/atomic.hpp"
#include "kernels/stitch/diagonals.hpp"
#include "meshing/editing.hpp"
#include "meshing/face_blocks.hpp"

namespace conformesh {
namespace {

/// Union-find that also knows whether each member's normal opposes its root's.
class SignedSets {
 public:
  explicit SignedSets(Index size) : link_(size) {
    for (Index i = 0; i < size; ++i) link_[i] = 2 * i;
  }

  /// Twice the root, plus one if opposed to it.
  Index signed_root(Index i) {
    // Two steps without a test mostly reach the root, which spares the loop a hard branch.
    link_[i] = link_[link_[i] >> 1] ^ (link_[i] & 1);
    Index opposed = link_[i] & 1;
    i = link_[i] >> 1;
    while (link_[i] >> 1 != i) {
      link_[i] = link_[link_[i] >> 1] ^ (link_[i] & 1);
      opposed ^= link_[i] & 1;
      i = link_[i] >> 1;
    }
    return 2 * i + opposed;
  }

  /// Returns false if that contradicts what is known.
  bool relate(Index a, Index b, bool opposed) {
    const Index root_a = signed_root(a);
    const Index root_b = signed_root(b) ^ static_cast<Index>(opposed);
    if (root_a >> 1 == root_b >> 1) return root_a == root_b;
    link_[greater(root_a, root_b) >> 1] = lesser(root_a, root_b) ^ (greater(root_a, root_b) & 1);
    return true;
  }

 private:
  std::vector<Index> link_;
};

void list_agreed_faces(Device& device, Span<const Vec3> points, const Stars& stars, Mesh& mesh) {
  Array<std::uint8_t> calm(device, points.size);
  launch(device, points.size, kernels::FlagCalmPoints{points, stars.spans(), calm});
  Array<std::uint16_t> slots(device, points.size);
  Array<Index> offsets(device, points.size + 1);
  launch(device, points.size,
         kernels::MarkAgreedFaces{points, stars.spans(), calm, slots, offsets});
  const Index faces = counts_to_offsets(device, offsets);

  // Room for a closed surface with some handles, so that closing the gaps moves nothing.
  mesh.corners.reserve(6 * points.size + 1024);
  mesh.twins.reserve(mesh.corners.capacity());
  resize_on(device.host_threads(), mesh.corners, 3 * std::size_t{1} * faces);
  const Mirror corners(device, mesh.corners);
  launch(device, points.size, kernels::EmitAgreedFaces{stars.rings, slots, offsets, corners});
  corners.write_back();
}

/// Each face turns about the normal of its first corner. Winds connected faces alike, and drops
/// those that would close a one-sided strip. Returns the lowest vertex of those, or kNone.
Index orient_patches(const Evidence& evidence, Mesh& mesh) {
  std::vector<Index>& corners = mesh.corners;
  SignedSets sets(mesh.vertex_count());
  const auto relate = [&](Index a, Index b) {
    return sets.relate(a, b, dot(evidence.normals[a], evidence.normals[b]) < 0);
  };
  ThreadPool& threads = evidence.job.device().host_threads();
  Index lowest_dropped = mesh.vertex_count();
  for_each_face_by_block(threads, corners, mesh.vertex_count(), [&](Index h) {
    if (relate(corners[h], corners[h + 1]) && relate(corners[h], corners[h + 2])) return;
    atomic_min(lowest_dropped, corners[h]);
    std::fill_n(&corners[h], 3, kNone);
  });
  const Index cut = lowest_dropped < mesh.vertex_count() ? lowest_dropped : kNone;
  if (cut != kNone) std::erase(corners, kNone);

  std::vector<std::uint8_t> opposed(mesh.vertex_count());
  for (Index v = 0; v < mesh.vertex_count(); ++v) opposed[v] = sets.signed_root(v) & 1;
  for_each_face_by_block(threads, corners, mesh.vertex_count(), [&](Index h) {
    if (opposed[corners[h]] != 0) std::swap(corners[h + 1], corners[h + 2]);
  });
  return cut;
}

}  // namespace

void add_missing_diagonals(Device& device, Stars& stars) {
  const kernels::EmptyQuads quads{stars.spans()};
  Array<std::uint8_t> flags(device, stars.rings.size());
  launch(device, flags.size(), kernels::FlagDiagonalStarts{quads, flags});
  const Array<Index> starts = select_flagged(device, flags);
  launch(device, starts.size(), kernels::FlagDiagonalEnds{quads, starts, flags});
  const Array<Index> points = select_flagged(device, flags);
  Array<Ring> rings(device, points.size());
  launch(device, points.size(), kernels::AddDiagonals{quads, points, rings});
  scatter(device, rings, points, stars.rings.span());
}

Index seed_mesh(const Evidence& evidence, const Stars& stars, Mesh& mesh) {
  Device& device = evidence.job.device();
  list_agreed_faces(device, evidence.tree.points(), stars, mesh);
  const Index cut = orient_patches(evidence, mesh);
  evidence.job.poll();
  link_twins(device, mesh);
  remove_faces(mesh, {});
  return cut;
}

}  // namespace conformesh

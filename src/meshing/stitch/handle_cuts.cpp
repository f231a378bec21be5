#include "meshing/stitch/handle_cuts.hpp"

#include "cloud/neighbours.hpp"
#include "meshing/editing.hpp"
#include "meshing/stitch/short_loops.hpp"

namespace conformesh {
namespace {

/// Edges around a handle. Up to the first the sampling cannot resolve it; up to the second it is a
/// false contact if the stars dispute a third of the faces along it. They also do along the sharp
/// edge of a tunnel, but that is hollow.
constexpr Index kUnresolvedHandle = 6;
constexpr Index kDoubtfulHandle = 32;

/// Whether a loop goes round a space that has no points. A contact has the two sheets' there.
bool encloses_void(const Evidence& evidence, const Mesh& mesh, const std::vector<Index>& loop) {
  constexpr double kClearVoid = 0.8;  // In neighbourhood radii.
  Vec3 centre{0, 0, 0};
  double reach = 0;
  for (const Index v : loop) {
    centre += mesh.points[v] / static_cast<double>(loop.size());
    reach += evidence.reaches[v] / static_cast<double>(loop.size());
  }
  Device& device = evidence.job.device();
  const Array<Vec3> query = upload(device, std::vector{centre});
  const Index nearest = download(device, nearest_to(device, evidence.tree, query, 1))[0];
  return norm(mesh.points[nearest] - centre) > kClearVoid * reach;
}

bool is_false_contact(const Evidence& evidence, const Mesh& mesh, const std::vector<Index>& loop,
                      const std::vector<Index>& edge_at) {
  int faces = 0, disputed = 0;
  for (const Index v : loop) {
    for_each_in_fan(mesh, edge_at[v], [&](Index h) {
      ++faces;
      disputed += evidence.votes(v, mesh.head(h), mesh.apex(h)) < 3;
    });
  }
  return std::ssize(loop) <= kUnresolvedHandle ||
         (3 * disputed >= faces && !encloses_void(evidence, mesh, loop));
}

}  // namespace

HandleCuts choose_handle_cuts(const Evidence& evidence, const Mesh& mesh,
                              const Components& components, const HandleLimits& limits) {
  std::vector<int> excess;
  bool has_handles = false, too_many = false;
  for (const Component& piece : components.list) {
    excess.push_back(limits.excess(piece));
    has_handles |= piece.genus() > 0;
    too_many |= excess.back() > 0;
  }
  if (!(limits.max_genus ? too_many : has_handles)) return {};

  HandleCuts cuts;
  const auto excess_at = [&](const std::vector<Index>& loop) -> int& {
    return excess[components.of_vertex[loop[0]]];
  };
  const auto take = [&](const std::vector<Index>& loop) {
    cuts.vertices.resize(mesh.vertex_count());
    for (const Index v : loop) cuts.vertices[v] = true;
    --excess_at(loop);
  };
  Device& device = evidence.job.device();
  const std::vector<Index> edge_at =
      download(device, first_half_edges(device, DeviceMesh(device, mesh)));
  for (const std::vector<Index>& loop : loops_around_handles(evidence.job, mesh, kDoubtfulHandle)) {
    if (limits.max_genus && excess_at(loop) <= 0) continue;
    if (!is_false_contact(evidence, mesh, loop, edge_at)) continue;
    take(loop);
    cuts.in_doubt |= std::ssize(loop) > kUnresolvedHandle;
  }
  if (!cuts.vertices.empty() || !too_many) return cuts;

  for (const std::vector<Index>& loop :
       loops_around_handles(evidence.job, mesh, mesh.vertex_count())) {
    if (excess_at(loop) <= 0) continue;
    take(loop);
    cuts.real.push_back({mesh.points[loop[0]], static_cast<Index>(loop.size())});
  }
  return cuts;
}

}  // namespace conformesh

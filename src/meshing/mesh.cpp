#include "meshing/mesh.hpp"

#include <algorithm>
#include <limits>

#include "device/algorithms.hpp"
#include "kernels/mesh/connectivity.hpp"
#include "meshing/editing.hpp"

namespace conformesh {

bool Mesh::has_edge(Index h, Index vertex) const {
  Index g = h;
  do {
    if (head(g) == vertex || apex(g) == vertex) return true;
    g = turn(g);
  } while (g != h && g != kNone);
  if (g == h) return false;
  for (g = twins[h]; g != kNone; g = twins[next_edge(g)]) {
    if (apex(g) == vertex) return true;
  }
  return false;
}

bool Mesh::can_flip(Index h) const {
  const Index g = twins[h];
  return g != kNone && apex(g) != apex(h) && !has_edge(previous_edge(h), apex(g));
}

void Mesh::flip(Index h) {
  // The faces (a, b, c) and (b, a, d) become (d, b, c) and (c, a, d).
  const Index g = twins[h];
  const Index outside_ca = twins[previous_edge(h)];
  const Index outside_db = twins[previous_edge(g)];
  const Index c = apex(h);
  corners[h] = apex(g);
  corners[g] = c;
  link(h, outside_db);
  link(g, outside_ca);
  link(previous_edge(h), previous_edge(g));
}

void link_twins(Device& device, Mesh& mesh) {
  const Index faces = mesh.face_count();
  resize_on(device.host_threads(), mesh.twins, mesh.corners.size());
  const Mirror<const Index> corners(device, mesh.corners);
  const Mirror twins(device, mesh.twins);
  Array<Index> ends = filled<Index>(device, mesh.vertex_count() + 1, 0);
  launch(device, faces, kernels::CountRising{corners, ends, twins});
  Array<kernels::RisingEdge> rising(device, counts_to_offsets(device, ends));
  launch(device, faces, kernels::ListRising{corners, ends, rising});
  launch(device, faces, kernels::PairTwins{corners, ends, rising, twins});
  twins.write_back();
}

Array<Index> first_half_edges(Device& device, MeshSpans mesh) {
  Array<Index> first = filled(device, mesh.points.size, std::numeric_limits<Index>::max());
  launch(device, mesh.corners.size, kernels::OfferFirstHalfEdge{mesh, first});
  launch(device, mesh.points.size, kernels::DecodeFirstHalfEdge{first, mesh.corners.size});
  return first;
}

std::vector<std::vector<Index>> boundary_loops(const Mesh& mesh) {
  std::vector<std::pair<double, std::vector<Index>>> measured;
  std::vector<bool> seen(mesh.twins.size());
  for (const Index start : boundary_half_edges(mesh)) {
    if (seen[start]) continue;
    auto& [length, loop] = measured.emplace_back();
    for (Index h = start; !seen[h];) {
      seen[h] = true;
      loop.push_back(h);
      length += norm(mesh.points[mesh.head(h)] - mesh.points[mesh.tail(h)]);
      h = next_edge(h);
      while (mesh.twins[h] != kNone) h = next_edge(mesh.twins[h]);
    }
  }
  std::stable_sort(measured.begin(), measured.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  std::vector<std::vector<Index>> loops;
  loops.reserve(measured.size());
  for (auto& entry : measured) loops.push_back(std::move(entry.second));
  return loops;
}

}  // namespace conformesh

#include "maps/flat/cutting.hpp"

#include <algorithm>
#include <queue>
#include <tuple>
#include <unordered_map>

#include "meshing/editing.hpp"

namespace conformesh {

std::vector<Index> outgoing_half_edges(const Mesh& mesh) {
  std::vector<Index> outgoing(mesh.points.size(), kNone);
  for (Index h = 0; h < mesh.half_edge_count(); ++h) outgoing[mesh.tail(h)] = h;
  return outgoing;
}

Index half_edge_to(const Mesh& mesh, Index h, Index vertex) {
  Index found = kNone;
  for_each_in_fan(mesh, h, [&](Index g) {
    if (mesh.head(g) == vertex) found = g;
  });
  return found;
}

std::vector<Index> shortest_edge_path(const Mesh& mesh, const std::vector<Index>& outgoing,
                                      const std::vector<Index>& sources,
                                      FunctionRef<bool(Index)> is_target,
                                      FunctionRef<bool(Index)> may_pass) {
  // Dijkstra's search. Distances are negated, so that the nearest vertex is on top.
  std::priority_queue<std::tuple<double, Index, Index>> front;
  std::unordered_map<Index, Index> came_from;
  for (const Index v : sources) front.emplace(0, v, kNone);
  while (!front.empty()) {
    const double nearness = std::get<0>(front.top());
    const Index v = std::get<1>(front.top());
    const bool is_new = came_from.try_emplace(v, std::get<2>(front.top())).second;
    front.pop();
    if (!is_new) continue;
    if (is_target(v)) {
      std::vector<Index> path;
      for (Index step = v; step != kNone; step = came_from[step]) path.push_back(step);
      std::reverse(path.begin(), path.end());
      return path;
    }
    const auto offer = [&](Index next) {
      if (came_from.contains(next) || !(is_target(next) || may_pass(next))) return;
      front.emplace(nearness - norm(mesh.points[next] - mesh.points[v]), next, v);
    };
    for_each_in_fan(mesh, outgoing[v], [&](Index h) {
      offer(mesh.head(h));
      if (mesh.turn(h) == kNone) offer(mesh.apex(h));
    });
  }
  return {};
}

std::vector<bool> faces_left_of(const Mesh& mesh, const std::vector<Index>& outgoing,
                                const std::vector<Index>& path) {
  std::vector<bool> on_path(mesh.corners.size());
  std::vector<Index> front;
  for (std::size_t k = 1; k < path.size(); ++k) {
    const Index h = half_edge_to(mesh, outgoing[path[k - 1]], path[k]);
    if (h == kNone) continue;
    on_path[h] = true;
    front.push_back(h / 3);
  }
  std::vector<bool> is_left(mesh.face_count());
  while (!front.empty()) {
    const Index f = front.back();
    front.pop_back();
    if (is_left[f]) continue;
    is_left[f] = true;
    for (Index h = 3 * f; h < 3 * f + 3; ++h) {
      const Index g = mesh.twins[h];
      if (g == kNone || on_path[h]) continue;
      if (on_path[g]) return {};
      front.push_back(g / 3);
    }
  }
  return is_left;
}

MeshPart mesh_part(const Mesh& mesh, const std::vector<bool>& faces) {
  std::vector<Index> new_vertex(mesh.points.size(), kNone);
  std::vector<Index> new_half_edge(mesh.corners.size(), kNone);
  Index half_edges = 0;
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (!faces[h / 3]) continue;
    new_vertex[mesh.tail(h)] = 0;
    new_half_edge[h] = half_edges++;
  }
  MeshPart part;
  for (Index v = 0; v < mesh.vertex_count(); ++v) {
    if (new_vertex[v] == kNone) continue;
    new_vertex[v] = part.mesh.vertex_count();
    part.mesh.points.push_back(mesh.points[v]);
    part.vertices.push_back(v);
  }
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (!faces[h / 3]) continue;
    part.mesh.corners.push_back(new_vertex[mesh.tail(h)]);
    part.mesh.twins.push_back(mesh.twins[h] == kNone ? kNone : new_half_edge[mesh.twins[h]]);
  }
  return part;
}

}  // namespace conformesh

#include "meshing/components.hpp"

#include <algorithm>

#include "meshing/disjoint_sets.hpp"
#include "meshing/face_blocks.hpp"

namespace conformesh {

Components find_components(const Mesh& mesh) {
  ThreadPool this_thread(1);
  return find_components(this_thread, mesh);
}

Components find_components(ThreadPool& threads, const Mesh& mesh) {
  DisjointSets sets(mesh.vertex_count());
  std::vector<Index> label(mesh.vertex_count(), 0);  // At first, the faces that start at a vertex.
  for_each_face_by_block(threads, mesh.corners, mesh.vertex_count(), [&](Index h) {
    sets.unite(mesh.corners[h], mesh.corners[h + 1], mesh.corners[h + 2]);
    ++label[mesh.corners[h]];
  });
  std::vector<Component> found;
  for (Index v = 0; v < mesh.vertex_count(); ++v) {
    const Index root = sets.root(v);
    if (root == v) found.emplace_back();
    const Index faces = label[v];
    label[v] = root == v ? static_cast<Index>(found.size()) - 1 : label[root];
    found[label[v]].faces += faces;
    ++found[label[v]].vertices;
  }
  for (const std::vector<Index>& loop : boundary_loops(mesh)) {
    Component& component = found[label[mesh.tail(loop[0])]];
    ++component.boundary_loops;
    component.boundary_edges += static_cast<Index>(loop.size());
  }

  std::vector<Index> order;
  for (Index c = 0; c < std::ssize(found); ++c) {
    if (found[c].faces > 0) order.push_back(c);
  }
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return found[a].vertices > found[b].vertices; });
  Components components{{}, std::move(label)};
  std::vector<Index> rank(found.size(), kNone);
  for (const Index c : order) {
    rank[c] = static_cast<Index>(components.list.size());
    components.list.push_back(found[c]);
  }
  for (Index& c : components.of_vertex) c = rank[c];
  return components;
}

}  // namespace conformesh

#include "meshing/stitch/front.hpp"

#include "meshing/editing.hpp"

namespace conformesh {

Front::Front(Mesh& mesh, Index pieces)
    : mesh_(mesh), first_node_(mesh.vertex_count(), kNone), pieces_(pieces) {}

Index Front::add_node(Index vertex, Index across, Index loop) {
  nodes_.push_back({vertex, kNone, kNone, kNone, loop, first_node_[vertex], {}});
  set_across(size() - 1, across);
  ++live_;
  return first_node_[vertex] = size() - 1;
}

void Front::set_across(Index node, Index across) {
  nodes_[node].across = across;
  nodes_[node].normal = normalized(face_normal(mesh_, across));
}

void Front::connect(Index from, Index to) {
  nodes_[from].next = to;
  nodes_[to].previous = from;
}

std::vector<std::vector<Index>> Front::gaps(Index least_corners) const {
  std::vector<std::vector<Index>> all;
  std::vector<bool> seen(nodes_.size());
  for (Index start = 0; start < size(); ++start) {
    std::vector<Index> rim;
    for (Index node = start; is_live(node) && !seen[node]; node = nodes_[node].previous) {
      seen[node] = true;
      rim.push_back(nodes_[node].across);
    }
    if (std::ssize(rim) >= least_corners) all.push_back(std::move(rim));
  }
  return all;
}

std::vector<bool> Front::vertices_on_gaps(Index least_corners) const {
  std::vector<bool> flags(mesh_.vertex_count());
  for (const std::vector<Index>& rim : gaps(least_corners)) {
    for (const Index h : rim) flags[mesh_.tail(h)] = true;
  }
  return flags;
}

void Front::add_rim(const std::vector<Index>& half_edges, Index piece) {
  const Index first = size();
  for (const Index h : half_edges) add_node(mesh_.head(h), h, kNone);
  for (Index node = first; node < size(); ++node) {
    connect(node, first_node_[mesh_.tail(nodes_[node].across)]);
  }
  for (Index node = first; node < size(); ++node) {
    if (nodes_[node].loop != kNone) continue;
    relabel(node, static_cast<Index>(piece_of_loop_.size()));
    piece_of_loop_.push_back(piece);
  }
}

void Front::add_piece(Index a, Index b, Index c) {
  const Index h = add_face(mesh_, a, b, c);
  add_rim({h, h + 1, h + 2}, pieces_.add());
}

bool Front::makes_handle(Index a, Index b) const {
  return nodes_[a].loop != nodes_[b].loop && piece_of(a) == piece_of(b);
}

bool Front::has_edge(Index a, Index b) const {
  bool found = false;
  for_each_node_at(a, [&](Index node) {
    for (Index h = nodes_[node].across; h != kNone && !found; h = mesh_.twins[next_edge(h)]) {
      found = mesh_.tail(h) == b || mesh_.apex(h) == b;
    }
  });
  return found;
}

bool Front::can_join(Index base, Index apex) const {
  const Node& a = nodes_[base];
  const Node& b = nodes_[a.next];
  const Index c = nodes_[apex].vertex;
  return c != a.vertex && c != b.vertex && c != mesh_.apex(a.across) &&
         (apex == a.previous || !has_edge(a.vertex, c)) &&
         (apex == b.next || !has_edge(b.vertex, c));
}

void Front::extend(Index base, Index vertex) {
  const Index b = nodes_[base].next;
  const Index h = add_face(mesh_, nodes_[base].vertex, nodes_[b].vertex, vertex);
  mesh_.link(h, nodes_[base].across);
  set_across(base, h + 2);
  const Index apex = add_node(vertex, h + 1, nodes_[base].loop);
  connect(base, apex);
  connect(apex, b);
}

void Front::join(Index base, Index apex) {
  const Index b = nodes_[base].next;
  const bool merges = nodes_[base].loop != nodes_[apex].loop;
  if (merges) {
    pieces_.unite(piece_of_loop_[nodes_[base].loop], piece_of_loop_[nodes_[apex].loop]);
    const Index shorter = on_shorter_loop(base, apex);
    relabel(shorter, nodes_[shorter == base ? apex : base].loop);
  }

  // The face cuts the apex's corner in two: the old node leads on to b, and a new one follows base.
  const Index h = add_face(mesh_, nodes_[base].vertex, nodes_[b].vertex, nodes_[apex].vertex);
  mesh_.link(h, nodes_[base].across);
  set_across(base, h + 2);
  const Index twin = add_node(nodes_[apex].vertex, nodes_[apex].across, nodes_[base].loop);
  set_across(apex, h + 1);
  connect(twin, nodes_[apex].next);
  connect(base, twin);
  connect(apex, b);

  const bool closed_before = zip_if_empty(base);
  const bool closed_after = zip_if_empty(b);
  if (merges || closed_before || closed_after) return;
  piece_of_loop_.push_back(piece_of_loop_[nodes_[base].loop]);
  relabel(on_shorter_loop(base, b), static_cast<Index>(piece_of_loop_.size()) - 1);
}

/// A gap with two sides is an edge.
bool Front::zip_if_empty(Index node) {
  Node& a = nodes_[node];
  Node& b = nodes_[a.next];
  if (b.next != node) return false;
  mesh_.link(std::exchange(a.across, kNone), std::exchange(b.across, kNone));
  live_ -= 2;
  return true;
}

Index Front::on_shorter_loop(Index a, Index b) const {
  for (Index i = nodes_[a].next, j = nodes_[b].next;; i = nodes_[i].next, j = nodes_[j].next) {
    if (i == a) return a;
    if (j == b) return b;
  }
}

void Front::relabel(Index start, Index loop) {
  for (Index node = start; nodes_[node].loop != loop; node = nodes_[node].next) {
    nodes_[node].loop = loop;
  }
}

}  // namespace conformesh

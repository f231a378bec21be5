// Each edge gets a signature such that their exclusive-or along a loop is zero exactly if the loop
// separates the surface (up to a chance of 2^-64): random on the edges that a spanning tree and a
// dual spanning tree leave over (Eppstein 2003), zero on the tree, and zero around every face and
// hole. A loop around a handle crosses one of the leftover edges' tree cycles, so breadth-first
// searches from those cycles find it.
#include "meshing/stitch/short_loops.hpp"

#include <algorithm>

#include "meshing/editing.hpp"

namespace conformesh {
namespace {

constexpr Index kExhaustiveEdges = 64;

class HandleFinder {
 public:
  HandleFinder(Device& device, const Mesh& mesh)
      : mesh_(mesh),
        first_(download(device, first_half_edges(device, DeviceMesh(device, mesh)))),
        signature_(mesh.half_edge_count()),
        visits_(mesh.vertex_count()) {
    grow_tree();
    sign_edges();
  }

  /// The vertices on the leftover edges' tree cycles.
  std::vector<Index> roots() const {
    std::vector<Index> roots;
    std::vector<bool> listed(mesh_.vertex_count());
    for (const Index h : leftover_) {
      for (Index v : {mesh_.tail(h), mesh_.head(h)}) {
        for (; v != kNone && !listed[v]; v = parent_[v]) {
          listed[v] = true;
          roots.push_back(v);
        }
      }
    }
    return roots;
  }

  /// The shortest loop through `root` that goes around a handle, less its stem; or nothing.
  std::vector<Index> loop_through(Index root, Index max_edges) {
    std::vector<Index> queue{root};
    visits_[root] = {root, kNone, 0, 0};
    for (std::size_t i = 0; i < queue.size() && 2 * visits_[queue[i]].depth < max_edges; ++i) {
      const Index v = queue[i];
      Index met = kNone;
      for_each_neighbour(v, [&](Index w, Index h) {
        const std::uint64_t sum = visits_[v].sum ^ signature_[h];
        if (visits_[w].root != root) {
          visits_[w] = {root, v, visits_[v].depth + 1, sum};
          queue.push_back(w);
        } else if (visits_[w].sum != sum) {
          met = w;
        }
      });
      if (met != kNone) return close_loop(v, met);
    }
    return {};
  }

  std::uint64_t signature_of(const std::vector<Index>& loop) const {
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < loop.size(); ++i) {
      for_each_neighbour(loop[i], [&](Index w, Index h) {
        if (w == loop[(i + 1) % loop.size()]) sum ^= signature_[h];
      });
    }
    return sum;
  }

  template <class Visit>
  void for_each_neighbour(Index v, const Visit& visit) const {
    for_each_in_fan(mesh_, first_[v], [&](Index h) {
      visit(mesh_.head(h), h);
      if (mesh_.turn(h) == kNone) visit(mesh_.apex(h), previous_edge(h));
    });
  }

 private:
  struct Reached {
    Index root = kNone, from = kNone, depth = 0;
    std::uint64_t sum = 0;
  };

  bool in_tree(Index h) const {
    return parent_[mesh_.tail(h)] == mesh_.head(h) || parent_[mesh_.head(h)] == mesh_.tail(h);
  }

  /// The tree takes in all but one edge of each hole, and that edge stays zero as well, which makes
  /// the hole's rim a separating loop.
  void grow_tree() {
    parent_.assign(mesh_.vertex_count(), kNone);
    std::vector<bool> seen(mesh_.vertex_count());
    std::vector<Index> queue;
    const auto reach = [&](Index v, Index from) {
      for (; !seen[v]; from = std::exchange(v, mesh_.head(first_[v]))) {
        seen[v] = true;
        parent_[v] = from;
        queue.push_back(v);
        if (mesh_.twins[first_[v]] != kNone) break;
      }
    };
    for (Index start = 0, i = 0; start < mesh_.vertex_count(); ++start) {
      if (first_[start] != kNone) reach(start, kNone);
      for (; i < std::ssize(queue); ++i) {
        for_each_neighbour(queue[i], [&](Index w, Index) { reach(w, queue[i]); });
      }
    }
  }

  void sign_edges() {
    std::vector<Index> entries;  // The half-edge through which the dual tree enters each face.
    std::vector<Index> entry_of(mesh_.face_count(), kNone);
    for (Index start = 0, i = 0; start < mesh_.face_count(); ++start) {
      if (entry_of[start] != kNone) continue;
      entry_of[start] = mesh_.half_edge_count();
      cross_from(start, entry_of, entries);
      for (; i < std::ssize(entries); ++i) cross_from(entries[i] / 3, entry_of, entries);
    }
    for (auto h = entries.rbegin(); h != entries.rend(); ++h) {
      sign(*h, signature_[next_edge(*h)] ^ signature_[previous_edge(*h)]);
    }
  }

  void cross_from(Index face, std::vector<Index>& entry_of, std::vector<Index>& entries) {
    for (Index h = 3 * face; h < 3 * face + 3; ++h) {
      const Index twin = mesh_.twins[h];
      if (twin == kNone || h == entry_of[face] || in_tree(h)) continue;
      if (entry_of[twin / 3] == kNone) {
        entry_of[twin / 3] = twin;
        entries.push_back(twin);
      } else if (signature_[h] == 0) {
        sign(h, std::uint64_t{scramble(h + 1)} << 32 | scramble(~h));
        leftover_.push_back(h);
      }
    }
  }

  void sign(Index h, std::uint64_t value) { signature_[h] = signature_[mesh_.twins[h]] = value; }

  std::vector<Index> close_loop(Index a, Index b) const {
    std::vector<Index> loop;
    std::vector<Index> back;
    while (a != b) {
      const bool deeper = visits_[a].depth >= visits_[b].depth;
      Index& end = deeper ? a : b;
      (deeper ? loop : back).push_back(std::exchange(end, visits_[end].from));
    }
    loop.push_back(a);
    loop.insert(loop.end(), back.rbegin(), back.rend());
    return loop;
  }

  const Mesh& mesh_;
  std::vector<Index> first_;
  std::vector<Index> parent_;
  std::vector<Index> leftover_;
  std::vector<std::uint64_t> signature_;
  std::vector<Reached> visits_;
};

}  // namespace

std::vector<std::vector<Index>> loops_around_handles(Job& job, const Mesh& mesh, Index max_edges) {
  HandleFinder finder(job.device(), mesh);
  const std::vector<Index> roots = finder.roots();
  const std::size_t step = max_edges <= kExhaustiveEdges ? 1 : 1 + roots.size() / 64;
  std::vector<std::vector<Index>> loops;
  for (std::size_t i = 0; i < roots.size(); i += step) {
    job.poll();
    std::vector<Index> loop = finder.loop_through(roots[i], max_edges);
    if (!loop.empty() && std::ssize(loop) <= max_edges) loops.push_back(std::move(loop));
  }
  std::stable_sort(loops.begin(), loops.end(),
                   [](const auto& a, const auto& b) { return a.size() < b.size(); });

  // Two loops around the same handle have the same signature, and together they would cut it off.
  std::vector<std::uint64_t> basis;
  std::vector<bool> taken(mesh.vertex_count());
  std::vector<std::vector<Index>> independent;
  for (std::vector<Index>& loop : loops) {
    std::uint64_t sum = finder.signature_of(loop);
    for (const std::uint64_t known : basis) sum = lesser(sum, sum ^ known);
    if (sum == 0 || std::any_of(loop.begin(), loop.end(), [&](Index v) { return taken[v]; }))
      continue;
    basis.push_back(sum);
    for (const Index v : loop)
      finder.for_each_neighbour(v, [&](Index w, Index) { taken[w] = true; });
    independent.push_back(std::move(loop));
  }
  return independent;
}

}  // namespace conformesh

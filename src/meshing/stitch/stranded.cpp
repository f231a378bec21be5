#include "meshing/stitch/stranded.hpp"

#include <algorithm>

#include "cloud/neighbours.hpp"
#include "device/algorithms.hpp"
#include "meshing/editing.hpp"
#include "meshing/flips.hpp"
#include "meshing/spatial_flips.hpp"

namespace conformesh {
namespace {

constexpr int kHosts = 8;

class Inserter {
 public:
  Inserter(const Evidence& evidence, Mesh& mesh, Components& components, double max_distance)
      : evidence_(evidence), mesh_(mesh), components_(components), max_distance_(max_distance) {
    Device& device = evidence.job.device();
    edge_at_ = download(device, first_half_edges(device, DeviceMesh(device, mesh)));
  }

  /// Tries every point once, and returns those that are left.
  std::vector<Index> insert(const std::vector<Index>& stranded) {
    Device& device = evidence_.job.device();
    std::vector<Index> used;
    for (Index v = 0; v < mesh_.vertex_count(); ++v) {
      if (edge_at_[v] != kNone) used.push_back(v);
    }
    const Array<Vec3> hosts = gather(device, evidence_.tree.points(), upload(device, used));
    const Array<Vec3> guests = gather(device, evidence_.tree.points(), upload(device, stranded));
    std::vector<Index> near = download(device, nearest_to(device, {device, hosts}, guests, kHosts));
    for (Index& v : near) v = v == kNone ? kNone : used[v];

    std::vector<std::pair<double, std::size_t>> order;
    order.reserve(stranded.size());
    for (std::size_t i = 0; i < stranded.size(); ++i) {
      order.emplace_back(distance(stranded[i], near[kHosts * i]), i);
    }
    std::sort(order.begin(), order.end());
    std::vector<Index> left;
    for (const auto& [gap, i] : order) {
      evidence_.job.poll();
      if (!insert_near(stranded[i], {&near[kHosts * i], kHosts})) left.push_back(stranded[i]);
    }
    return left;
  }

 private:
  double distance(Index a, Index b) const { return norm(mesh_.points[a] - mesh_.points[b]); }

  /// The area that a split adds, over the face's perimeter: zero within the face, and outside it
  /// about the distance to it.
  double disturbance(Index h, Index vertex) const {
    double added = -norm(face_normal(mesh_, h));
    double perimeter = 0;
    for (const Index side : {h, next_edge(h), previous_edge(h)}) {
      added += norm(area_normal(mesh_.points[vertex], mesh_.points[mesh_.tail(side)],
                                mesh_.points[mesh_.head(side)]));
      perimeter += edge_length(mesh_, side);
    }
    return added / perimeter;
  }

  bool insert_near(Index vertex, std::span<const Index> hosts) {
    Index best = kNone;
    double least = HUGE_VAL;
    const auto try_around = [&](Index host) {
      if (host == kNone || edge_at_[host] == kNone) return;
      // An outlier's own radius is as long as its way to the surface.
      const double reach = lesser(evidence_.reaches[host], evidence_.reaches[hosts[0]]);
      if (distance(vertex, host) > max_distance_ * reach) return;
      const bool open = components_.list[components_.of_vertex[host]].boundary_loops > 0;
      for_each_in_fan(mesh_, edge_at_[host], [&](Index h) {
        const double cost = disturbance(h, vertex);
        if (cost >= least || (open && cost > 0.1 * max_distance_ * reach)) return;
        least = cost;
        best = h;
      });
    };
    for (const Index host : hosts) try_around(host);
    const Ring& ring = evidence_.rings[vertex];
    for (int slot = 0; slot < ring.size; ++slot) try_around(ring.neighbour[slot]);
    if (best != kNone) split(best / 3, vertex);
    return best != kNone;
  }

  void split(Index face, Index vertex) {
    const std::array<Index, 3> sides = split_face(mesh_, face, vertex);
    for (const Index h : sides) edge_at_[mesh_.tail(h)] = h;
    edge_at_[vertex] = previous_edge(sides[0]);
    const Index component = components_.of_vertex[mesh_.tail(sides[0])];
    components_.of_vertex[vertex] = component;
    components_.list[component].vertices += 1;
    components_.list[component].faces += 2;
    flip_edges(
        evidence_.job, mesh_, {sides.begin(), sides.end()},
        [&](Index h) { return violates_delaunay_in_space(mesh_, h); },
        [&](Index h) {
          edge_at_[mesh_.head(h)] = next_edge(h);
          edge_at_[mesh_.tail(h)] = next_edge(mesh_.twins[h]);
        });
  }

  const Evidence& evidence_;
  Mesh& mesh_;
  Components& components_;
  double max_distance_;
  std::vector<Index> edge_at_;
};

}  // namespace

void insert_stranded_points(const Evidence& evidence, Mesh& mesh, Components& components,
                            double max_distance) {
  std::vector<Index> stranded;
  for (Index v = 0; v < mesh.vertex_count(); ++v) {
    if (components.of_vertex[v] == kNone) stranded.push_back(v);
  }
  if (stranded.empty() || mesh.corners.empty()) return;
  Inserter inserter(evidence, mesh, components, max_distance);
  constexpr int kRounds = 4;
  for (int round = 0; round < kRounds && !stranded.empty(); ++round) {
    const std::size_t before = stranded.size();
    stranded = inserter.insert(stranded);
    if (stranded.size() == before) return;
  }
}

}  // namespace conformesh

#include "maps/flat/dncp.hpp"

#include <algorithm>

#include "cloud/neighbours.hpp"
#include "device/algorithms.hpp"

namespace conformesh {
namespace {

void add_faces_of_bare_points(const Mesh& mesh, std::vector<WeightedFace>& faces) {
  std::vector<bool> has_face(mesh.points.size());
  for (const WeightedFace& face : faces) {
    for (const Index v : face.corner) has_face[v] = true;
  }
  const Span<const Vec3> points{mesh.points.data(), mesh.vertex_count()};
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (has_face[mesh.tail(h)]) continue;
    faces.insert(faces.end(), 3, weighted_face(points, mesh.tail(h), mesh.head(h), mesh.apex(h)));
  }
}

double greatest_distance2(const Box& a, const Box& b) {
  Box both = a;
  both.combine(b);
  return norm2(both.high - both.low);
}

}  // namespace

std::vector<WeightedFace> accumulated_faces(Job& job, const Mesh& mesh, const Rim& rim,
                                            std::array<double, 2> angle_range) {
  Device& device = job.device();
  const Index n = mesh.vertex_count();
  std::vector<std::uint8_t> on_boundary(n);
  for (const Loop& loop : rim.loops) {
    for (const Index v : loop) on_boundary[v] = 1;
  }
  const Mirror points(device, mesh.points);
  const Mirror flags(device, on_boundary);
  const Array<Index> neighbours =
      nearest_neighbours(device, PointTree(device, points), kMlsNeighbours);
  Array<Index> offsets(device, n + 1);
  kernels::ListRingFaces list{
      points,  neighbours, flags, angle_range[0] * kPi / 180, angle_range[1] * kPi / 180,
      offsets, {}};
  launch(device, n, list);
  Array<WeightedFace> listed(device, counts_to_offsets(device, offsets));
  list.faces = listed;
  launch(device, n, list);
  std::vector<WeightedFace> faces = download(device, listed);
  add_faces_of_bare_points(mesh, faces);
  return faces;
}

std::vector<Pin> farthest_pins(const std::vector<Vec3>& points) {
  // Runs of points in spatial order have small boxes, which rule out nearly all pairs of runs.
  const auto n = static_cast<Index>(points.size());
  const auto run = static_cast<Index>(std::sqrt(n) / 4) + 1;
  std::vector<Box> boxes((n + run - 1) / run);
  for (Index v = 0; v < n; ++v) boxes[v / run].add(points[v]);

  std::vector<Pin> pins{{0, {0, 0}}, {0, {1, 0}}};
  double farthest2 = 0;
  const auto offer = [&](Index a, Index b) {
    if (norm2(points[a] - points[b]) <= farthest2) return;
    farthest2 = norm2(points[a] - points[b]);
    pins[0].vertex = a;
    pins[1].vertex = b;
  };
  for (Index a = 0; a < n; a += run) {
    for (Index b = a; b < n; b += run) offer(a, b);
  }
  for (Index first = 0; first < n; first += run) {
    for (Index second = first; second < n; second += run) {
      if (greatest_distance2(boxes[first / run], boxes[second / run]) <= farthest2) continue;
      for (Index a = first; a < lesser(first + run, n); ++a) {
        for (Index b = second; b < lesser(second + run, n); ++b) offer(a, b);
      }
    }
  }
  return pins;
}

std::vector<Vec2> dncp_map(Job& job, const Mesh& mesh, const Rim& rim, const FlatOptions& options) {
  return solve_conformal_energy(mesh.vertex_count(),
                                accumulated_faces(job, mesh, rim, options.angle_range), rim.loops,
                                farthest_pins(mesh.points));
}

}  // namespace conformesh

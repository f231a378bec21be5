// If a harmonic function rises once and falls once around the boundary, each of its level sets is a
// single arc, whatever the shape of the disk. The seam is the shortest path in a band around one.
// No face has two edges on a shortest path, and such corners are what makes welding fail.
#include "maps/flat/seam.hpp"

#include <algorithm>

#include "maps/flat/convex_boundary.hpp"
#include "maps/flat/cutting.hpp"
#include "operators/laplacian.hpp"

namespace conformesh {
namespace {

constexpr int kSeamBandRings = 3;

/// Is 1 at the boundary point farthest from the centroid, so that its level sets cut the disk
/// short.
std::vector<double> lengthwise_potential(Job& job, const Mesh& mesh, const Loop& loop) {
  Device& device = job.device();
  Vec3 centroid{0, 0, 0};
  for (const Vec3 p : mesh.points) centroid += p / mesh.vertex_count();
  const auto is_nearer = [&](Index a, Index b) {
    return norm2(mesh.points[a] - centroid) < norm2(mesh.points[b] - centroid);
  };
  const std::vector<Vec2> circle = arc_length_circle(mesh, loop);
  const Vec2 peak = circle[std::max_element(loop.begin(), loop.end(), is_nearer) - loop.begin()];
  std::vector<double> values(mesh.points.size());
  for (std::size_t k = 0; k < loop.size(); ++k) values[loop[k]] = dot(circle[k], peak);

  const SparseMatrix laplacian = cotangent_laplacian(device, DeviceMesh(device, mesh));
  Array<double> potential = upload(device, values);
  SpdSolver(job, laplacian, Mirror(device, loop)).extend(potential, 1, kHarmonicLimits);
  return download(device, potential);
}

std::vector<bool> lowest_share(const std::vector<double>& values, double share) {
  std::vector<double> sorted = values;
  const auto level =
      sorted.begin() + static_cast<Index>(share * static_cast<double>(sorted.size()));
  std::nth_element(sorted.begin(), level, sorted.end());
  std::vector<bool> is_low(values.size());
  for (std::size_t v = 0; v < values.size(); ++v) is_low[v] = values[v] < *level;
  return is_low;
}

/// The inner vertices within a few edges of the border between low and high.
std::vector<bool> band_between(const Mesh& mesh, const Loop& loop,
                               const std::vector<bool>& is_low) {
  std::vector<bool> in_band(mesh.points.size());
  for (int ring = 0; ring < kSeamBandRings; ++ring) {
    const std::vector<bool> before = in_band;
    for (Index h = 0; h < mesh.half_edge_count(); ++h) {
      const Index a = mesh.tail(h);
      if (before[mesh.head(h)] || is_low[a] != is_low[mesh.head(h)]) in_band[a] = true;
    }
  }
  for (const Index v : loop) in_band[v] = false;
  return in_band;
}

}  // namespace

std::vector<Index> find_seam(Job& job, const Mesh& mesh, const Loop& loop, double left_share) {
  const std::vector<bool> is_low = lowest_share(lengthwise_potential(job, mesh, loop), left_share);
  const std::vector<bool> in_band = band_between(mesh, loop, is_low);

  // With the low side on its left, the seam starts where the loop leaves that side.
  std::vector<Index> starts;
  std::vector<Index> ends;
  for (Index k = 0; k < std::ssize(loop); ++k) {
    if (is_low[loop[k]] == is_low[cyclic(loop, k + 1)]) continue;
    std::vector<Index>& near = is_low[loop[k]] ? starts : ends;
    for (Index step = -1; step <= 2; ++step) near.push_back(cyclic(loop, k + step));
  }
  const auto is_end = [&](Index v) { return std::find(ends.begin(), ends.end(), v) != ends.end(); };
  const std::vector<Index> seam = shortest_edge_path(mesh, outgoing_half_edges(mesh), starts,
                                                     is_end, [&](Index v) { return in_band[v]; });
  return seam.size() < 3 ? std::vector<Index>() : seam;
}

}  // namespace conformesh

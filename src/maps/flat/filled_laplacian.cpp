// A patch needs no place in space, only weights. It is the hole's outline laid out in the plane by
// its own lengths and angles, so that little curvature arises where it meets the surface.
#include "maps/flat/filled_laplacian.hpp"

#include <algorithm>
#include <numeric>

#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "meshing/delaunay.hpp"
#include "meshing/editing.hpp"
#include "operators/laplacian.hpp"

namespace conformesh {
namespace {

/// The hole, in the order that has its patch on the left.
struct HoleOutline {
  Loop loop;
  std::vector<Index> outgoing;  ///< The mesh's boundary half-edge out of each vertex.
};

/// The outline in the plane, its angles moved by the share `roundness` towards those of a circle.
std::vector<Vec2> lay_out_hole(const Mesh& mesh, const HoleOutline& hole, double roundness) {
  if (roundness == 1) return arc_length_circle(mesh, hole.loop);
  const auto n = static_cast<Index>(hole.loop.size());
  std::vector<double> turning(n, -kPi);
  for (Index k = 0; k < n; ++k) {
    const Vec3 p = mesh.points[hole.loop[k]];
    for_each_in_fan(mesh, hole.outgoing[k], [&](Index h) {
      turning[k] += angle_between(mesh.points[mesh.head(h)] - p, mesh.points[mesh.apex(h)] - p);
    });
    turning[k] *= 1 - roundness;
  }
  const double missing = 2 * kPi - std::accumulate(turning.begin(), turning.end(), 0.0);
  const std::vector<double> way = arc_lengths(mesh, hole.loop);
  std::vector<Vec2> polygon(n + 1, Vec2{0, 0});
  double direction = 0;
  for (Index k = 0; k < n; ++k) {
    direction += turning[k];
    const double bent = direction + missing * (way[k] + way[k + 1]) / (2 * way[n]);
    polygon[k + 1] = polygon[k] + (way[k + 1] - way[k]) * unit_vector_at(bent);
  }
  for (Index k = 0; k < n; ++k) polygon[k] += -way[k] / way[n] * polygon[n];
  polygon.pop_back();
  return polygon;
}

/// Appends points inside the polygon whose spacing doubles with their distance from it.
void add_graded_points(Job& job, std::vector<Vec2>& points) {
  const auto n = static_cast<Index>(points.size());
  for (Index stride = 1; 3 * stride <= n; stride *= 2) {
    for (Index k = 0; k < n; k += stride) {
      job.poll();
      const Vec2 chord = points[(k + stride) % n] - points[k];
      const Vec2 apex = points[k] + complex_product(chord, unit_vector_at(kPi / 3));
      const auto is_close = [&](Vec2 p) { return norm2(p - apex) < 0.4 * norm2(chord); };
      if (std::none_of(points.rbegin(), points.rend(), is_close)) points.push_back(apex);
    }
  }
}

/// Splits the patch's inner edges that the mesh has too. Returns whether there were any.
bool split_doubled_edges(const Mesh& mesh, const HoleOutline& hole, const Triangulation& faces,
                         std::vector<Vec2>& points) {
  const std::size_t before = points.size();
  for (Index h = 0; h < std::ssize(faces.corners); ++h) {
    const Index a = faces.corners[h];
    const Index b = faces.corners[next_edge(h)];
    if (faces.twins[h] > h && greater(a, b) < std::ssize(hole.loop) &&
        mesh.has_edge(hole.outgoing[a], hole.loop[b])) {
      points.push_back((points[a] + points[b]) / 2);
    }
  }
  return points.size() > before;
}

/// A flat mesh whose first vertices are the hole's. It is rounded as far as it takes not to
/// overlap.
Mesh flat_patch(Job& job, const Mesh& mesh, const HoleOutline& hole) {
  Loop outline(hole.loop.size());
  std::iota(outline.begin(), outline.end(), 0);
  for (const double roundness : {0.0, 0.1, 0.25, 0.5, 0.75, 1.0}) {
    std::vector<Vec2> points = lay_out_hole(mesh, hole, roundness);
    if (count_rim_crossings({{outline}}, points) > 0) continue;
    add_graded_points(job, points);
    Triangulation faces = planar_delaunay(job, points, {outline});
    for (int round = 0; round < 8 && split_doubled_edges(mesh, hole, faces, points); ++round) {
      faces = planar_delaunay(job, points, {outline});
    }
    if (faces.corners.empty()) continue;
    Mesh patch{{}, std::move(faces.corners), std::move(faces.twins)};
    for (const Vec2 p : points) patch.points.push_back({p.x, p.y, 0});
    return patch;
  }
  throw ComputeError("a hole has points too close together to be mapped; try --fill-holes");
}

void sew_in_patch(Mesh& whole, const HoleOutline& hole, const Mesh& patch) {
  std::vector<Index> renumbered = hole.loop;
  renumbered.resize(patch.points.size(), kNone);
  const Index offset = whole.half_edge_count();
  whole.twins.resize(offset + patch.half_edge_count());
  for (Index h = 0; h < patch.half_edge_count(); ++h) {
    Index& vertex = renumbered[patch.tail(h)];
    if (vertex == kNone) {
      vertex = whole.vertex_count();
      whole.points.push_back({0, 0, 0});
    }
    whole.corners.push_back(vertex);
    const Index twin = patch.twins[h];
    whole.link(offset + h, twin == kNone ? hole.outgoing[patch.head(h)] : offset + twin);
  }
}

}  // namespace

SparseMatrix filled_laplacian(Job& job, const Mesh& mesh, const Rim& rim) {
  Device& device = job.device();
  if (!rim.has_holes()) return cotangent_laplacian(device, DeviceMesh(device, mesh));

  const auto weights_of = [&](const Mesh& part) {
    return download(device, half_cotangents(device, DeviceMesh(device, part)));
  };
  std::vector<Index> outgoing(mesh.points.size(), kNone);
  for (const Index h : boundary_half_edges(mesh)) outgoing[mesh.tail(h)] = h;
  Mesh whole = mesh;
  std::vector<double> weights = weights_of(mesh);
  for (auto loop = rim.loops.begin() + 1; loop != rim.loops.end(); ++loop) {
    HoleOutline hole{Loop(loop->rbegin(), loop->rend()), {}};
    hole.outgoing = values_at(outgoing, hole.loop);
    const Mesh patch = flat_patch(job, mesh, hole);
    sew_in_patch(whole, hole, patch);
    for (const double weight : weights_of(patch)) weights.push_back(weight);
  }
  return mesh_laplacian(device, DeviceMesh(device, whole), Mirror(device, weights));
}

}  // namespace conformesh

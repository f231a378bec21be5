// Even a complete boundary differs a little from the mesh's edges. Where another edge crosses one
// of its own, a flip makes room; where the mesh stops short of it, the cut takes a detour, which is
// filled in afterwards.
#include "maps/flat/given_boundary.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "conformesh/error.hpp"
#include "maps/flat/cutting.hpp"
#include "maps/flat/rim.hpp"
#include "meshing/components.hpp"
#include "meshing/editing.hpp"
#include "meshing/spatial_flips.hpp"

namespace conformesh {
namespace {

/// The given vertices, less those that the surface lacks and immediate repeats.
Loop given_stops(const Surface& surface, const std::vector<Index>& rows) {
  Loop stops = vertices_of_rows(surface, rows);
  std::erase(stops, kNone);
  stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
  if (stops.size() > 1 && stops.front() == stops.back()) stops.pop_back();
  if (stops.size() < 3) {
    throw InputError(fmt::format(
        "the boundary has {} distinct points on the surface; give at least 3", stops.size()));
  }
  Loop sorted = stops;
  std::sort(sorted.begin(), sorted.end());
  const auto repeated = std::adjacent_find(sorted.begin(), sorted.end());
  if (repeated != sorted.end()) {
    throw InputError(fmt::format("the boundary passes row {} twice; give one simple loop",
                                 surface.rows[*repeated]));
  }
  return stops;
}

/// Flips the edges that alone keep a stop from the next one.
void flip_into_edges(Mesh& mesh, const std::vector<Index>& next_stop) {
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    const Index g = mesh.twins[h];
    if (g == kNone || next_stop[mesh.apex(h)] != mesh.apex(g)) continue;
    if (next_stop[mesh.tail(h)] == mesh.head(h) || next_stop[mesh.head(h)] == mesh.tail(h))
      continue;
    const Vec3 c = mesh.points[mesh.apex(h)];
    const Vec3 d = mesh.points[mesh.apex(g)];
    const bool is_convex = dot(area_normal(d, mesh.points[mesh.head(h)], c),
                               area_normal(c, mesh.points[mesh.tail(h)], d)) > 0;
    if (is_convex && mesh.can_flip(h)) mesh.flip(h);
  }
}

/// The closed path through the stops, which ends with its first vertex. A stop that cannot be
/// reached without crossing the path is passed over.
Loop path_through_stops(Job& job, const Mesh& mesh, const std::vector<Index>& outgoing,
                        const Loop& stops) {
  std::vector<bool> is_taken(mesh.points.size());
  for (const Index v : stops) is_taken[v] = true;
  Loop path{stops[0]};
  std::size_t missed = 0;
  for (Index k = 1; k <= std::ssize(stops); ++k) {
    job.poll();
    const Index goal = cyclic(stops, k);
    const Vec3 from = mesh.points[path.back()];
    const double reach = 3 * norm(mesh.points[goal] - from) + 6 * edge_length(mesh, outgoing[goal]);
    const Loop leg = shortest_edge_path(
        mesh, outgoing, {path.back()}, [&](Index v) { return v == goal; },
        [&](Index v) { return !is_taken[v] && norm(mesh.points[v] - from) < reach; });
    if (leg.empty() && ++missed > stops.size() / 10) return {};
    for (std::size_t step = 1; step < leg.size(); ++step) {
      path.push_back(leg[step]);
      is_taken[leg[step]] = true;
    }
  }
  return path.size() > 3 && path.back() == path.front() ? path : Loop();
}

/// One side of the path.
struct CutSide {
  std::vector<bool> faces;
  std::int64_t face_count = 0;
  std::int64_t path_edges = 0;  ///< Those that have a face on this side.
  std::int64_t rim_edges = 0;   ///< Of the old boundary.

  CutSide(const Mesh& mesh, const std::vector<Index>& outgoing, const Loop& path)
      : faces(faces_left_of(mesh, outgoing, path)) {
    face_count = std::count(faces.begin(), faces.end(), true);
    if (face_count == 0) return;
    for (std::size_t k = 1; k < path.size(); ++k) {
      path_edges += static_cast<int>(half_edge_to(mesh, outgoing[path[k - 1]], path[k]) != kNone);
    }
    const std::vector<std::vector<Index>> loops = boundary_loops(mesh);
    if (loops.empty()) return;
    rim_edges =
        std::count_if(loops[0].begin(), loops[0].end(), [&](Index h) { return faces[h / 3]; });
  }
};

bool first_is_enclosed(const CutSide& a, const CutSide& b) {
  const std::int64_t length = greater(a.path_edges, b.path_edges);
  // A path along the scan's own edge has only scraps beyond it.
  if (10 * lesser(a.path_edges, b.path_edges) < 9 * length) return a.path_edges == length;
  // A side without inner vertices is a scrap too, or the lid on an opening.
  const CutSide& inner = a.rim_edges < b.rim_edges ? a : b;
  if (a.rim_edges != b.rim_edges && 4 * inner.face_count > 5 * length) return &inner == &a;
  return a.face_count >= b.face_count;
}

/// Keeps the largest manifold piece of these faces.
void keep_only_faces(Surface& surface, const std::vector<bool>& faces) {
  Mesh& mesh = surface.mesh;
  std::vector<Index> others;
  for (Index f = 0; f < mesh.face_count(); ++f) {
    if (!faces[f]) others.push_back(f);
  }
  remove_faces(mesh, others);
  const Components components = find_components(mesh);
  std::vector<bool> in_largest(mesh.face_count());
  for (Index f = 0; f < mesh.face_count(); ++f) {
    in_largest[f] = components.of_vertex[mesh.tail(3 * f)] == 0;
  }
  MeshPart part = mesh_part(mesh, in_largest);
  surface.mesh = std::move(part.mesh);
  surface.rows = values_at(surface.rows, part.vertices);
  surface.genus = components.list.at(0).genus();
  surface.boundary_loops = components.list[0].boundary_loops;
}

double angle_around_tail(const Mesh& mesh, Index h) {
  const Vec3 p = mesh.points[mesh.tail(h)];
  double angle = 0;
  for_each_in_fan(mesh, h, [&](Index g) {
    angle += angle_between(mesh.points[mesh.head(g)] - p, mesh.points[mesh.apex(g)] - p);
  });
  return angle;
}

/// Covers the notches of a short run of boundary half-edges with faces, deepest first.
void fill_detour(Mesh& mesh, std::vector<Index> run) {
  constexpr std::size_t kLongestDetour = 6;
  while (run.size() > 1 && run.size() <= kLongestDetour) {
    std::size_t notch = 0;
    double widest = 0.9 * kPi;
    for (std::size_t k = 1; k < run.size(); ++k) {
      const double angle = angle_around_tail(mesh, run[k]);
      if (angle <= widest || mesh.has_edge(run[k - 1], mesh.head(run[k]))) continue;
      widest = angle;
      notch = k;
    }
    if (notch == 0) return;
    const Index h =
        add_face(mesh, mesh.tail(run[notch - 1]), mesh.head(run[notch]), mesh.tail(run[notch]));
    mesh.link(next_edge(h), run[notch]);
    mesh.link(previous_edge(h), run[notch - 1]);
    run[notch - 1] = h;
    run.erase(run.begin() + static_cast<Index>(notch));
  }
}

/// Returns how many of the stops are on the boundary.
std::size_t fill_detours(Mesh& mesh, const std::vector<Index>& stops) {
  std::vector<bool> is_stop(mesh.points.size());
  for (const Index v : stops) {
    if (v != kNone) is_stop[v] = true;
  }
  std::size_t reached = 0;
  for (const std::vector<Index>& loop : boundary_loops(mesh)) {
    std::vector<std::vector<Index>> runs;
    for (Index k = 0; k < std::ssize(loop); ++k) {
      if (!is_stop[mesh.tail(loop[k])]) continue;
      std::vector<Index>& run = runs.emplace_back(1, loop[k]);
      for (Index j = k + 1; !is_stop[mesh.head(run.back())]; ++j) run.push_back(cyclic(loop, j));
    }
    reached += runs.size();
    if (runs.size() < 3) continue;
    for (std::vector<Index>& run : runs) fill_detour(mesh, std::move(run));
  }
  return reached;
}

}  // namespace

Index conform_to_boundary(Job& job, Surface& surface, const std::vector<Index>& rows) {
  const Stage stage(job, "boundary");
  Mesh& mesh = surface.mesh;
  const Index vertices_before = mesh.vertex_count();
  const Loop stops = given_stops(surface, rows);
  std::vector<Index> next_stop(mesh.points.size(), kNone);
  for (Index k = 0; k < std::ssize(stops); ++k) next_stop[stops[k]] = cyclic(stops, k + 1);
  flip_into_edges(mesh, next_stop);

  const std::vector<Index> outgoing = outgoing_half_edges(mesh);
  const Loop path = path_through_stops(job, mesh, outgoing, stops);
  if (path.empty()) {
    throw InputError(
        "the boundary crosses itself or leaves the surface; list its points in order along one "
        "loop");
  }
  const CutSide left(mesh, outgoing, path);
  const CutSide right(mesh, outgoing, Loop(path.rbegin(), path.rend()));
  if (left.face_count + right.face_count == 0) {
    throw InputError("the boundary runs around a handle, so it has no inside; give another loop");
  }
  keep_only_faces(surface, (first_is_enclosed(left, right) ? left : right).faces);

  const std::size_t reached = fill_detours(mesh, vertices_of_rows(surface, rows));
  flip_to_delaunay_in_space(job, mesh);
  const std::size_t lacking = std::ranges::count(vertices_of_rows(surface, rows), kNone);
  if (reached < stops.size() || lacking > 0) {
    job.warn(fmt::format("the mesh's boundary passes through only {} of the {} given points",
                         reached, rows.size()));
  }
  return vertices_before - mesh.vertex_count();
}

}  // namespace conformesh

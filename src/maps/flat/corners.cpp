#include "maps/flat/corners.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "conformesh/error.hpp"
#include "maps/flat/plane.hpp"
#include "meshing/editing.hpp"

namespace conformesh {
namespace {

// Within this file corners are first found as places along the loop, not as vertices.

/// 1 if four distinct places run with the loop, 3 if against it, and 2 if they jump across.
int laps_through(const Corners& places) {
  int laps = 0;
  for (int k = 0; k < 4; ++k) laps += static_cast<int>(places[(k + 1) % 4] <= places[k]);
  return laps;
}

/// The places where the outline turns left by over 60 degrees within a twentieth of its length.
std::vector<Index> sharp_turns(const std::vector<Vec2>& outline, const std::vector<double>& way) {
  const auto n = static_cast<Index>(outline.size());
  const double reach = way[n] / 40;
  const auto distance = [&](Index from, Index to) {
    return std::fmod(way[to % n] - way[from % n] + way[n], way[n]);
  };
  std::vector<std::pair<double, Index>> turns;
  for (Index k = 0, behind = 1, ahead = 0; k < n; ++k) {
    while (behind < k + n - 1 && distance(behind + 1, k) >= reach) ++behind;
    ahead = greater(ahead, k + 1);
    while (ahead < k + n - 1 && distance(k, ahead) < reach) ++ahead;
    const Vec2 in = outline[k] - outline[behind % n];
    const Vec2 out = outline[ahead % n] - outline[k];
    const double angle = std::atan2(cross(in, out), dot(in, out));
    if (angle > kPi / 3) turns.emplace_back(-angle, k);
  }
  std::sort(turns.begin(), turns.end());
  std::vector<Index> places;
  for (const auto& turn : turns) {
    const Index k = turn.second;
    const auto is_close = [&](Index j) { return lesser(distance(j, k), distance(k, j)) < reach; };
    if (std::none_of(places.begin(), places.end(), is_close)) places.push_back(k);
  }
  std::sort(places.begin(), places.end());
  return places;
}

Vec2 extent_along(const std::vector<Vec2>& outline, Vec2 axis) {
  Box box;
  for (const Vec2 z : outline) box.add({dot(axis, z), cross(axis, z), 0});
  return {box.high.x - box.low.x, box.high.y - box.low.y};
}

/// The places that reach farthest into the corners of a tight bounding rectangle. A round outline
/// has no tightest one, so a tilt has to earn its keep.
Corners bounding_corners(const std::vector<Vec2>& outline) {
  Vec2 axis{1, 0};
  double least = HUGE_VAL;
  for (int degrees = -45; degrees < 45; ++degrees) {
    const Vec2 trial = unit_vector_at(degrees * kPi / 180);
    const Vec2 extent = extent_along(outline, trial);
    const double cost = extent.x * extent.y * (1 + 0.1 * std::fabs(trial.y));
    if (cost >= least) continue;
    least = cost;
    axis = trial;
  }
  const Vec2 extent = extent_along(outline, axis);
  Corners places{};
  for (int k = 0; k < 4; ++k) {
    const Vec2 diagonal = unit_vector_at((2 * k - 3) * kPi / 4);
    const Vec2 toward = complex_product(axis, {diagonal.x * extent.y, diagonal.y * extent.x});
    const auto lags = [&](Vec2 a, Vec2 b) { return dot(a, toward) < dot(b, toward); };
    places[k] = static_cast<Index>(std::max_element(outline.begin(), outline.end(), lags) -
                                   outline.begin());
  }
  return places;
}

/// Starts the places with the side that runs most nearly to the right.
void start_at_lower_side(Corners& places, const std::vector<Vec2>& outline) {
  int first = 0;
  double best = -HUGE_VAL;
  for (int k = 0; k < 4; ++k) {
    const Vec2 side = outline[places[(k + 1) % 4]] - outline[places[k]];
    if (side.x / norm(side) <= best) continue;
    best = side.x / norm(side);
    first = k;
  }
  std::rotate(places.begin(), places.begin() + first, places.end());
}

/// The place of a given corner. Which points of a ragged edge are on the boundary is a matter of
/// judgement, so a point right beside it will do.
Index place_of_corner(Job& job, const Mesh& mesh, const Loop& loop, Index vertex, Index row) {
  if (vertex == kNone) {
    throw InputError(
        fmt::format("the corner at row {} is not a point of the surface; give four points of its "
                    "outer boundary",
                    row));
  }
  const auto distance = [&](Index a, Index b) { return norm(mesh.points[a] - mesh.points[b]); };
  const auto nearer = [&](Index a, Index b) { return distance(a, vertex) < distance(b, vertex); };
  const auto k =
      static_cast<Index>(std::min_element(loop.begin(), loop.end(), nearer) - loop.begin());
  if (loop[k] == vertex) return k;
  const double spacing =
      (distance(loop[k], cyclic(loop, k - 1)) + distance(loop[k], cyclic(loop, k + 1))) / 2;
  const double steps = distance(loop[k], vertex) / spacing;
  if (steps > 1.5) {
    throw InputError(fmt::format(
        "the corner at row {} is not on the outer boundary, but {:.0f} point spacings from it; "
        "choose a boundary point, or leave out --corners",
        row, steps));
  }
  job.warn(fmt::format("the corner at row {} is beside the boundary and was moved onto it", row));
  return k;
}

Corners vertices_at_places(const Loop& loop, const Corners& places) {
  return {loop[places[0]], loop[places[1]], loop[places[2]], loop[places[3]]};
}

}  // namespace

Corners choose_corners(Job& job, const Mesh& mesh, const Rim& rim) {
  const auto n = static_cast<Index>(rim.outer().size());
  if (n < 4) {
    throw ComputeError("the boundary has 3 points, too few for a rectangle; try --domain plane");
  }
  const std::vector<Vec2> outline = values_at(free_boundary_map(job, mesh, rim), rim.outer());
  const std::vector<Index> turns = sharp_turns(outline, arc_lengths(mesh, rim.outer()));
  Corners places = turns.size() == 4 ? Corners{turns[0], turns[1], turns[2], turns[3]}
                                     : bounding_corners(outline);
  if (laps_through(places) != 1) places = {0, n / 4, n / 2, 3 * n / 4};
  start_at_lower_side(places, outline);
  return vertices_at_places(rim.outer(), places);
}

Corners given_corners(Job& job, Surface& surface, Rim& rim, const std::vector<Index>& rows) {
  if (rows.size() != 4) {
    throw InputError(fmt::format("a rectangle has 4 corners, but {} were given", rows.size()));
  }
  const std::vector<Index> vertices = vertices_of_rows(surface, rows);
  Corners places{};
  for (int k = 0; k < 4; ++k) {
    places[k] = place_of_corner(job, surface.mesh, rim.outer(), vertices[k], rows[k]);
    for (int j = 0; j < k; ++j) {
      if (places[j] != places[k]) continue;
      throw InputError(fmt::format(
          "the corners at rows {} and {} are the same boundary point; give four different ones",
          rows[j], rows[k]));
    }
  }
  if (laps_through(places) == 2) {
    throw InputError(fmt::format(
        "the corners at rows {}, {}, {} and {} are out of order; list them as they follow each "
        "other along the boundary",
        rows[0], rows[1], rows[2], rows[3]));
  }
  const Corners corners = vertices_at_places(rim.outer(), places);
  if (laps_through(places) == 3) {
    reverse_faces_from(surface.mesh, {0});
    for (Loop& loop : rim.loops) std::reverse(loop.begin(), loop.end());
  }
  return corners;
}

}  // namespace conformesh

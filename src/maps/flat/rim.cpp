#include "maps/flat/rim.hpp"

#include <algorithm>
#include <unordered_map>

#include "meshing/predicates.hpp"

namespace conformesh {
namespace {

struct RimSegment {
  Vec2 left, right;

  bool separates(const RimSegment& other) const {
    return orient2d(left, right, other.left) * orient2d(left, right, other.right) < 0;
  }
  bool crosses(const RimSegment& other) const {
    return lesser(left.y, right.y) < greater(other.left.y, other.right.y) &&
           lesser(other.left.y, other.right.y) < greater(left.y, right.y) && separates(other) &&
           other.separates(*this);
  }
};

}  // namespace

Rim find_rim(const Mesh& mesh, const std::vector<Index>& preferred) {
  std::vector<bool> is_preferred(mesh.points.size());
  for (const Index v : preferred) {
    if (v != kNone) is_preferred[v] = true;
  }
  Rim rim;
  std::int64_t most = 0;
  for (const std::vector<Index>& half_edges : boundary_loops(mesh)) {
    const Loop& loop = rim.loops.emplace_back(values_at(mesh.corners, half_edges));
    const std::int64_t count =
        std::count_if(loop.begin(), loop.end(), [&](Index v) { return is_preferred[v]; });
    if (count <= most) continue;
    most = count;
    rim.loops.front().swap(rim.loops.back());
  }
  return rim;
}

std::vector<double> arc_lengths(const Mesh& mesh, const Loop& loop) {
  std::vector<double> way(loop.size() + 1);
  for (Index k = 0; k < std::ssize(loop); ++k) {
    way[k + 1] = way[k] + norm(mesh.points[cyclic(loop, k + 1)] - mesh.points[loop[k]]);
  }
  return way;
}

std::vector<Vec2> arc_length_circle(const Mesh& mesh, const Loop& loop) {
  const std::vector<double> way = arc_lengths(mesh, loop);
  std::vector<Vec2> circle(loop.size());
  for (Index k = 0; k < std::ssize(loop); ++k) {
    circle[k] = unit_vector_at(2 * kPi * way[k] / way.back());
  }
  return circle;
}

std::vector<Index> vertices_of_rows(const Surface& surface, const std::vector<Index>& rows) {
  if (rows.empty()) return {};
  std::unordered_map<Index, Index> vertex_of;
  for (const Index row : rows) vertex_of[row] = kNone;
  for (Index v = 0; v < std::ssize(surface.rows); ++v) {
    const auto entry = vertex_of.find(surface.rows[v]);
    if (entry != vertex_of.end()) entry->second = v;
  }
  std::vector<Index> vertices;
  vertices.reserve(rows.size());
  for (const Index row : rows) vertices.push_back(vertex_of[row]);
  return vertices;
}

double polygon_area(const std::vector<Vec2>& polygon) {
  double twice = 0;
  for (std::size_t k = 2; k < polygon.size(); ++k) {
    twice += cross(polygon[k - 1] - polygon[0], polygon[k] - polygon[0]);
  }
  return twice / 2;
}

std::int64_t count_rim_crossings(const Rim& rim, const std::vector<Vec2>& image) {
  std::vector<RimSegment> segments;
  for (const Loop& loop : rim.loops) {
    for (Index k = 0; k < std::ssize(loop); ++k) {
      const Vec2 a = image[loop[k]];
      const Vec2 b = image[cyclic(loop, k + 1)];
      segments.push_back(a.x < b.x ? RimSegment{a, b} : RimSegment{b, a});
    }
  }
  std::sort(segments.begin(), segments.end(),
            [](const RimSegment& a, const RimSegment& b) { return a.left.x < b.left.x; });
  std::int64_t crossings = 0;
  for (auto a = segments.begin(); a != segments.end(); ++a) {
    for (auto b = a + 1; b != segments.end() && b->left.x < a->right.x; ++b) {
      crossings += static_cast<int>(a->crosses(*b));
    }
  }
  return crossings;
}

}  // namespace conformesh

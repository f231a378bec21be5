// The boundary of an open mesh as lists of vertices, which edge flips leave unchanged.
#pragma once

#include "meshing/surface.hpp"

namespace conformesh {

/// Vertices in order, with the surface on their left.
using Loop = std::vector<Index>;

struct Rim {
  std::vector<Loop> loops;  ///< The outer one first, then the holes.

  const Loop& outer() const { return loops.front(); }
  bool has_holes() const { return loops.size() > 1; }
};

/// The outer loop is the one with the most `preferred` vertices, or else the longest.
Rim find_rim(const Mesh& mesh, const std::vector<Index>& preferred = {});

/// Entry k of a closed list, for any k from minus its length on.
template <class T>
const T& cyclic(const std::vector<T>& list, std::int64_t k) {
  return list[(k + std::ssize(list)) % std::ssize(list)];
}

/// The values at some vertices.
template <class T>
std::vector<T> values_at(const std::vector<T>& values, const std::vector<Index>& vertices) {
  std::vector<T> picked;
  picked.reserve(vertices.size());
  for (const Index v : vertices) picked.push_back(values[v]);
  return picked;
}

/// The way along a loop to each of its vertices, and last to the first one again.
std::vector<double> arc_lengths(const Mesh& mesh, const Loop& loop);

/// The loop on the unit circle, spaced as it is in space.
std::vector<Vec2> arc_length_circle(const Mesh& mesh, const Loop& loop);

/// The vertex of each input row, or kNone if the surface does not have it.
std::vector<Index> vertices_of_rows(const Surface& surface, const std::vector<Index>& rows);

/// Positive if the polygon is counter-clockwise.
double polygon_area(const std::vector<Vec2>& polygon);

/// The pairs of boundary edges that cross in the image. A map without folds is one-to-one if there
/// are none.
std::int64_t count_rim_crossings(const Rim& rim, const std::vector<Vec2>& image);

inline Vec2 unit_vector_at(double angle) { return {std::cos(angle), std::sin(angle)}; }

}  // namespace conformesh

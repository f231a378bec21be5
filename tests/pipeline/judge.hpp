// Judges a Result from its arrays alone, with none of the library's own measuring.
#pragma once

#include <gtest/gtest.h>

#include "conformesh/mesh.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh {

struct Verdict {
  bool manifold = false;  ///< Oriented, with one fan at every vertex.
  int euler = 0;
  int boundary_edges = 0;
  double area = 0;
  double volume = 0;
};

Verdict judge(const Result& result);

inline Vec3 as_vec(const Point& p) { return {p[0], p[1], p[2]}; }

/// One outward closed manifold of genus 0 with this many vertices, and an area within `tolerance`,
/// which is relative.
testing::AssertionResult is_sphere_mesh(const Result& result, std::size_t vertices, double area,
                                        double tolerance);

inline Options on_sphere() { return {.domain = Domain::sphere}; }

}  // namespace conformesh

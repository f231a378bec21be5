// Finds the faces that the cloud does not bear out.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/core/reduction.hpp"

namespace conformesh::kernels {

struct Doubts {
  enum Kind { stretched, flipped };
  double total_area = 0;
  double area[2] = {};
  ArgMin largest[2];  ///< By negated area.

  /// The doubtful area of one kind over what a good mesh of a hard scan may have.
  CONFORMESH_HD double excess(Kind kind) const {
    return area[kind] / total_area / (kind == stretched ? 0.005 : 0.001);
  }

  CONFORMESH_HD void combine(const Doubts& other) {
    total_area += other.total_area;
    for (int kind = 0; kind < 2; ++kind) {
      if (other.largest[kind].item == kNone) continue;
      area[kind] += other.area[kind];
      largest[kind].combine(other.largest[kind]);
    }
  }
};

/// A face is stretched if an edge is far longer than the neighbourhoods of its corners, and flipped
/// if it faces against the three faces beside it taken together.
struct FindDoubtfulFaces {
  static constexpr double kLongest = 1.5;
  MeshSpans mesh;
  Span<const float> reaches;

  CONFORMESH_HD Doubts operator()(Index f) const {
    const Index v[3] = {mesh.corners[3 * f], mesh.corners[3 * f + 1], mesh.corners[3 * f + 2]};
    const Vec3 a = mesh.points[v[0]], b = mesh.points[v[1]], c = mesh.points[v[2]];
    const auto across = [&](int side, Vec3 tail, Vec3 head) {
      const Index twin = mesh.twins[3 * f + side];
      return twin == kNone ? Vec3{0, 0, 0} : area_normal(head, tail, mesh.points[mesh.apex(twin)]);
    };
    const Vec3 normal = area_normal(a, b, c);
    const Vec3 beside = across(0, a, b) + across(1, b, c) + across(2, c, a);
    const double reach = greater(reaches[v[0]], greater(reaches[v[1]], reaches[v[2]]));
    const double longest2 = greater(norm2(b - a), greater(norm2(c - b), norm2(a - c)));
    Doubts doubts;
    doubts.total_area = 0.5 * norm(normal);
    const double facing = dot(normal, beside);
    const bool found[2] = {longest2 > square(kLongest * reach),
                           facing < 0 && square(facing) > 0.25 * norm2(normal) * norm2(beside)};
    for (int kind = 0; kind < 2; ++kind) {
      if (!found[kind]) continue;
      doubts.area[kind] = doubts.total_area;
      doubts.largest[kind] = {-doubts.total_area, f};
    }
    return doubts;
  }
};
CONFORMESH_KERNEL(FindDoubtfulFaces);

}  // namespace conformesh::kernels

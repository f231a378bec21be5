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
  CONFORMESH_HD double excess(Kind kind) const { return area[kind] / total_area / (kind == stretched ? 0.005 : 0.001); }

  CONFORMESH_HD void combine(const Doubts& other) {
    total_area += other.total_area;
    for (int kind = 0; kind < 2; ++kind) {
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

  CONFORMESH_HD Vec3 normal_at(Index h) const {
    return area_normal(mesh.points[mesh.tail(h)], mesh.points[mesh.head(h)],
                       mesh.points[mesh.apex(h)]);
  }

  CONFORMESH_HD Doubts operator()(Index f) const {
    const Vec3 normal = normal_at(3 * f);
    Vec3 beside{0, 0, 0};
    double reach = 0, longest2 = 0;
    for (Index h = 3 * f; h < 3 * f + 3; ++h) {
      reach = greater<double>(reach, reaches[mesh.tail(h)]);
      longest2 = greater(longest2, norm2(mesh.points[mesh.head(h)] - mesh.points[mesh.tail(h)]));
      if (mesh.twins[h] != kNone) beside += normal_at(mesh.twins[h]);
    }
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

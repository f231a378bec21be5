// The steps of Figure 3 of Zwicker and Gotsman 2004.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh {

inline constexpr int kRelaxationNeighbours = 25;

enum class RelaxationWeight { uniform, inverse_length, adaptive };

namespace kernels {

/// The part of each weight that does not depend on the embedding; 0 where a neighbour is missing.
struct RelaxationWeights {
  Span<const Vec3> points;
  RelaxationWeight kind;
  Span<Index> neighbours;
  Span<float> weights;

  CONFORMESH_HD void operator()(Index i) const {
    const std::int64_t first = std::int64_t{i} * kRelaxationNeighbours;
    for (std::int64_t at = first; at < first + kRelaxationNeighbours; ++at) {
      if (neighbours[at] == kNone) neighbours[at] = i;
      const double length = norm(points[neighbours[at]] - points[i]);
      const double weight = kind == RelaxationWeight::uniform ? 1 : 1 / length;
      weights[at] = length > 0 ? static_cast<float>(weight) : 0;
    }
  }
};
CONFORMESH_KERNEL(RelaxationWeights);

struct SumOfPositions {
  Span<const Vec3> u;
  CONFORMESH_HD Sum<4> operator()(Index i) const { return {{u[i].x, u[i].y, u[i].z, 0}}; }
};
CONFORMESH_KERNEL(SumOfPositions);

/// Steps 2 and 3: subtracts the mean and projects onto the sphere.
struct CentreAndProject {
  Span<const Vec3> in;
  Span<const Sum<4>> sum;
  Span<Vec3> out;

  CONFORMESH_HD void operator()(Index i) const {
    const Vec3 total{sum[0].value[0], sum[0].value[1], sum[0].value[2]};
    const Vec3 offset = in[i] - (1 / static_cast<double>(in.size)) * total;
    out[i] = norm2(offset) > 0 ? normalized(offset) : Vec3{0, 0, 1};
  }
};
CONFORMESH_KERNEL(CentreAndProject);

/// Step 4. The paper's signs would push a point away from its neighbours, and its weights are not
/// normalised: here it moves half way to their weighted mean. Returns the new position, and the
/// length of the tangential Laplacian.
struct RelaxOnSphere {
  static constexpr double kDamping = 0.5;
  Span<const Index> neighbours;
  Span<const float> weights;
  bool adaptive;
  Span<const Vec3> u;
  Span<Vec3> out;

  CONFORMESH_HD Sum<4> operator()(Index i) const {
    const Vec3 here = u[i];
    Vec3 pull{0, 0, 0};
    double total = 0;
    const std::int64_t first = std::int64_t{i} * kRelaxationNeighbours;
    for (std::int64_t at = first; at < first + kRelaxationNeighbours; ++at) {
      const Vec3 edge = u[neighbours[at]] - here;
      const double weight =
          adaptive ? weights[at] * std::sqrt(static_cast<float>(norm2(edge))) : weights[at];
      pull += weight * edge;
      total += weight;
    }
    const Vec3 tangential = (total > 0 ? 1 / total : 0) * (pull - dot(pull, here) * here);
    const Vec3 moved = normalized(here + kDamping * tangential);
    out[i] = moved;
    return {{moved.x, moved.y, moved.z, norm(tangential)}};
  }
};
CONFORMESH_KERNEL(RelaxOnSphere);

/// Points that have the same neighbours converge to one place. A trace of the first projection
/// keeps them apart, in their own arrangement.
struct SeparateTwins {
  static constexpr double kTrace = 1e-3;
  Span<const Vec3> projection;
  Span<Vec3> u;
  CONFORMESH_HD void operator()(Index i) const { u[i] = normalized(u[i] + kTrace * projection[i]); }
};
CONFORMESH_KERNEL(SeparateTwins);

}  // namespace kernels
}  // namespace conformesh

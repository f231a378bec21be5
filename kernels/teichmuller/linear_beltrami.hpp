// Linear elements for the generalised Laplace equation div(A grad f) = 0 of a planar mesh.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/operators/mls_fit.hpp"

namespace conformesh {

/// The symmetric matrix A of a Beltrami coefficient (Meng, Choi and Lui 2016, equation 6.20).
struct BeltramiTensor {
  double xx, xy, yy;

  CONFORMESH_HD static BeltramiTensor of(Vec2 mu) {
    const double m2 = norm2(mu);
    const double scale = 1 / (1 - m2);
    return {scale * (1 + m2 - 2 * mu.x), -2 * scale * mu.y, scale * (1 + m2 + 2 * mu.x)};
  }
  CONFORMESH_HD Vec2 operator*(Vec2 a) const { return {xx * a.x + xy * a.y, xy * a.x + yy * a.y}; }
};

struct PlanarFace {
  Vec2 corner[3];

  CONFORMESH_HD PlanarFace(const MeshSpans& mesh, Index face) {
    for (int k = 0; k < 3; ++k) corner[k] = in_plane(mesh.points[mesh.corners[3 * face + k]]);
  }
  CONFORMESH_HD double area() const {
    return 0.5 * cross(corner[1] - corner[0], corner[2] - corner[0]);
  }
  CONFORMESH_HD Vec2 centroid() const { return (corner[0] + corner[1] + corner[2]) / 3; }
  /// The gradient of corner k's hat function, times twice the area.
  CONFORMESH_HD Vec2 slope(int k) const {
    const Vec2 opposite = corner[(k + 2) % 3] - corner[(k + 1) % 3];
    return {-opposite.y, opposite.x};
  }
};

namespace kernels {

/// -area grad(hat_i) . A grad(hat_j) for each half-edge. The three of a sliver are scaled down
/// together, which keeps the matrix semi-definite and finite.
struct BeltramiEdgeWeights {
  MeshSpans mesh;
  Span<const Vec2> face_mu;
  Span<double> weights;

  CONFORMESH_HD void operator()(Index f) const {
    const PlanarFace face(mesh, f);
    const BeltramiTensor a = BeltramiTensor::of(face_mu[f]);
    const double area = greater(face.area(), 1e-7 * (norm2(face.slope(0)) + norm2(face.slope(1))));
    for (int k = 0; k < 3; ++k) {
      weights[3 * f + k] = -dot(face.slope(k), a * face.slope((k + 1) % 3)) / (4 * area);
    }
  }
};
CONFORMESH_KERNEL(BeltramiEdgeWeights);

struct MeanOverCorners {
  Span<const Index> corners;
  Span<const Vec2> at_vertices;
  Span<Vec2> at_faces;

  CONFORMESH_HD void operator()(Index f) const {
    Vec2 sum{0, 0};
    for (Index h = 3 * f; h < 3 * f + 3; ++h) sum += at_vertices[corners[h]];
    at_faces[f] = sum / 3;
  }
};
CONFORMESH_KERNEL(MeanOverCorners);

/// How a vertex takes part in the system.
struct BeltramiVertex {
  Vec2 free;       ///< 1 for a coordinate that may move, else 0.
  Index previous;  ///< Along the boundary, or kNone inside.
  Index next;

  CONFORMESH_HD Vec2 mask(Vec2 a) const { return {free.x * a.x, free.y * a.y}; }
};

/// Turns K f into the gradient of the energy f' K f / 2 - area(f), which is 0 exactly when f solves
/// the Beltrami equation.
struct SubtractAreaGradient {
  Span<const BeltramiVertex> vertices;
  Span<const Vec2> image;
  Span<Vec2> gradient;

  CONFORMESH_HD void operator()(Index i) const {
    const BeltramiVertex vertex = vertices[i];
    Vec2 sum = gradient[i];
    if (vertex.next != kNone) {
      const Vec2 chord = image[vertex.next] - image[vertex.previous];
      sum += 0.5 * Vec2{-chord.y, chord.x};
    }
    gradient[i] = vertex.mask(sum);
  }
};
CONFORMESH_KERNEL(SubtractAreaGradient);

/// to[to_first + i to_step] = from[from_first + i from_step].
struct CopyStrided {
  Span<const double> from;
  int from_first, from_step;
  Span<double> to;
  int to_first, to_step;

  CONFORMESH_HD void operator()(Index i) const {
    to[to_first + i * to_step] = from[from_first + i * from_step];
  }
};
CONFORMESH_KERNEL(CopyStrided);

}  // namespace kernels
}  // namespace conformesh

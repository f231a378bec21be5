// The quadratic differentials of a rectangle with landmarks: holomorphic functions that are real on
// its sides and have at most simple poles at the landmarks.
//
// With t the conformal map of the rectangle onto a half-plane, they are the real combinations of
// 1, P + Q and i (P - Q), where P = 1 / (t - t_j) and Q = 1 / (t - conj t_j) for each landmark j.
#pragma once

#include "kernels/core/reduction.hpp"
#include "kernels/teichmuller/linear_beltrami.hpp"

namespace conformesh {

/// A multiple of sn^2, which takes [0, 1] x [0, height] onto the upper half-plane, by Jacobi's
/// product. The height must be at least 1: the nome is then small, and t grows without cancelling.
CONFORMESH_HD inline Vec2 rectangle_to_half_plane(Vec2 z, double height) {
  const Vec2 one{1, 0};
  const Vec2 e = std::exp(-kPi * z.y) * Vec2{std::cos(kPi * z.x), std::sin(kPi * z.x)};
  const Vec2 inverse = complex_quotient(one, e);
  const double nome = std::exp(-kPi * height);
  Vec2 product = one;
  double power = 1;
  for (int n = 1; n <= 8; ++n) {
    power *= nome;
    const Vec2 factor = complex_product(one - power * e, one - power * inverse);
    product = n % 2 == 0 ? complex_product(product, factor) : complex_quotient(product, factor);
  }
  return complex_product(2 * one - e - inverse, complex_product(product, product));
}

struct DifferentialPole {
  Vec2 t;
  /// Whether the landmark is in the half where t is large. P is then t / (t - t_j), and otherwise
  /// t_j / (t - t_j): the same space, with each function small far from its landmark.
  bool far;
};

struct DifferentialBasis {
  Span<const DifferentialPole> poles;
  double height;

  CONFORMESH_HD int size() const { return 1 + 2 * static_cast<int>(poles.size); }

  /// A wide rectangle is reflected in its diagonal, which conjugates the functions.
  CONFORMESH_HD Vec2 upright(Vec2 z) const { return height < 1 ? Vec2{z.y, z.x} / height : z; }
  CONFORMESH_HD double upright_height() const { return height < 1 ? 1 / height : height; }

  /// Calls put(i, value) for each function at z.
  template <class Put>
  CONFORMESH_HD void evaluate(Vec2 z, const Put& put) const {
    const Vec2 t = rectangle_to_half_plane(upright(z), upright_height());
    const double sign = height < 1 ? -1 : 1;
    put(0, Vec2{1, 0});
    for (int j = 0; j < poles.size; ++j) {
      const DifferentialPole pole = poles[j];
      const Vec2 p = complex_quotient(pole.far ? t : pole.t, t - pole.t);
      const Vec2 q = complex_quotient(pole.far ? t : conjugate(pole.t), t - conjugate(pole.t));
      put(1 + 2 * j, Vec2{p.x + q.x, sign * (p.y + q.y)});
      put(2 + 2 * j, Vec2{q.y - p.y, sign * (p.x - q.x)});
    }
  }
};

/// The basis at the centroids of a mesh.
struct SampledBasis {
  Span<const Vec2> values;    ///< Face by face.
  Span<const double> shares;  ///< Of the rectangle's area.
  int size;

  CONFORMESH_HD Vec2 at(Index face, int i) const { return values[std::int64_t{face} * size + i]; }
};

/// Stands for |phi| throughout. With many landmarks, phi is tiny far from the most strained ones,
/// and its direction there is barely determined. Below `softness`, |mu| falls instead.
CONFORMESH_HD inline double soft_norm(Vec2 phi, double softness) {
  return std::sqrt(norm2(phi) + square(softness));
}

namespace kernels {

/// Sums over faces are taken in blocks of this many, and then over the blocks.
inline constexpr Index kDifferentialBlock = 256;

struct SampleDifferentials {
  MeshSpans mesh;
  DifferentialBasis basis;
  Span<Vec2> values;
  Span<double> shares;

  CONFORMESH_HD void operator()(Index f) const {
    const PlanarFace face(mesh, f);
    shares[f] = face.area() / basis.height;
    basis.evaluate(face.centroid(),
                   [&](int i, Vec2 value) { values[std::int64_t{f} * basis.size() + i] = value; });
  }
};
CONFORMESH_KERNEL(SampleDifferentials);

/// Item (block, i) is the block's part of the mean of Re(field phi_i), or without a field |phi_i|.
struct DifferentialMoments {
  SampledBasis basis;
  Span<const Vec2> field;
  Span<double> partial;

  CONFORMESH_HD void operator()(Index item) const {
    const Index first = item / basis.size * kDifferentialBlock;
    double sum = 0;
    for (Index f = first; f < first + kDifferentialBlock && f < basis.shares.size; ++f) {
      const Vec2 value = basis.at(f, item % basis.size);
      sum += basis.shares[f] * (field.empty() ? norm(value) : complex_product(field[f], value).x);
    }
    partial[item] = sum;
  }
};
CONFORMESH_KERNEL(DifferentialMoments);

/// Combines the basis to phi, notes its direction and returns the mean of |phi|.
struct CombineDifferentials {
  SampledBasis basis;
  Span<const double> coefficients;
  double softness;
  Span<Vec2> directions;
  Span<double> norms;

  CONFORMESH_HD Sum<1> operator()(Index f) const {
    Vec2 phi{0, 0};
    for (int i = 0; i < basis.size; ++i) phi += coefficients[i] * basis.at(f, i);
    norms[f] = soft_norm(phi, softness);
    directions[f] = conjugate(phi) / norms[f];
    return {{basis.shares[f] * norms[f]}};
  }
};
CONFORMESH_KERNEL(CombineDifferentials);

/// Im(s phi_i) sqrt(share / |phi|), with s the direction. The Gram matrix of these columns is the
/// Hessian of the mean of |phi|. Each is stored whole, for long inner loops. Softness adds the
/// square of a multiple of Re(s phi_i); with a random sign the mixed terms cancel, and it fits into
/// the same column.
struct DifferentialTurns {
  SampledBasis basis;
  Span<const Vec2> directions;
  Span<const double> norms;
  double softness;
  Span<double> columns;

  CONFORMESH_HD void operator()(Index f) const {
    const double weight = std::sqrt(basis.shares[f] / norms[f]);
    const Vec2 unit = norm2(directions[f]) > 0 ? directions[f] / norm(directions[f]) : Vec2{1, 0};
    const double stretch = (scramble(f) % 2 == 0 ? 1 : -1) * softness / norms[f];
    const Vec2 factor = weight * complex_product(unit, {1, stretch});
    for (int i = 0; i < basis.size; ++i) {
      columns[i * basis.shares.size + f] = complex_product(factor, basis.at(f, i)).y;
    }
  }
};
CONFORMESH_KERNEL(DifferentialTurns);

/// Item (block, i, j) is the block's part of the product of columns i and j, for j <= i.
struct DifferentialGram {
  Span<const double> columns;
  int size;
  Index faces;
  Span<double> partial;

  CONFORMESH_HD void operator()(Index item) const {
    const std::int64_t i = item / size % size;
    const std::int64_t j = item % size;
    Index f = item / (size * size) * kDifferentialBlock;
    const Index end = j <= i ? lesser(f + kDifferentialBlock, faces) : f;
    double sum[4] = {};
    for (; f + 4 <= end; f += 4) {
      for (int k = 0; k < 4; ++k) sum[k] += columns[i * faces + f + k] * columns[j * faces + f + k];
    }
    for (; f < end; ++f) sum[0] += columns[i * faces + f] * columns[j * faces + f];
    partial[item] = (sum[0] + sum[1]) + (sum[2] + sum[3]);
  }
};
CONFORMESH_KERNEL(DifferentialGram);

struct SumDifferentialBlocks {
  Span<const double> partial;
  Span<double> total;

  CONFORMESH_HD void operator()(Index i) const {
    double sum = 0;
    for (std::int64_t at = i; at < partial.size; at += total.size) sum += partial[at];
    total[i] = sum;
  }
};
CONFORMESH_KERNEL(SumDifferentialBlocks);

/// The coefficient of a piecewise linear map, clipped to the unit disk.
struct ClippedFaceBeltrami {
  MeshSpans mesh;
  Span<const Vec2> image;
  Span<Vec2> mu;

  CONFORMESH_HD void operator()(Index f) const {
    const PlanarFace face(mesh, f);
    Vec2 f_x{0, 0}, f_y{0, 0};
    for (int k = 1; k < 3; ++k) {
      const Vec2 edge = image[mesh.corners[3 * f + k]] - image[mesh.corners[3 * f]];
      f_x += face.slope(k).x * edge;
      f_y += face.slope(k).y * edge;
    }
    const Vec2 value = beltrami_of_derivatives(f_x, f_y);
    mu[f] = value / greater(norm(value), 1.0);
  }
};
CONFORMESH_KERNEL(ClippedFaceBeltrami);

/// k conj(phi) / |phi| on the faces of any mesh of the rectangle.
struct TeichmullerCoefficient {
  MeshSpans mesh;
  DifferentialBasis basis;
  Span<const double> coefficients;
  double k, softness;
  Span<Vec2> mu;

  CONFORMESH_HD void operator()(Index f) const {
    Vec2 phi{0, 0};
    basis.evaluate(PlanarFace(mesh, f).centroid(),
                   [&](int i, Vec2 value) { phi += coefficients[i] * value; });
    mu[f] = k / soft_norm(phi, softness) * conjugate(phi);
  }
};
CONFORMESH_KERNEL(TeichmullerCoefficient);

}  // namespace kernels
}  // namespace conformesh

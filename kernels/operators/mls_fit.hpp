// The moving-least-squares fit of a quadratic around one point (Choi, Ho and Lui 2016,
// section 6.1).
//
// Offsets are divided by the neighbourhood's radius, so that the fit is as well conditioned at any
// scale. Where the neighbours do not determine a term, as on two scan lines, it is dropped.
#pragma once

#include "kernels/operators/cholesky.hpp"

namespace conformesh {

/// The papers' neighbourhoods have 25 points, counting the centre.
inline constexpr int kMlsNeighbours = 24;

/// `gaussian` is the papers' own weight; the others are those of their comparison table.
enum class MlsWeight { gaussian, constant, exponential, inverse_square, wendland, special };

/// Points with their neighbourhoods.
struct MlsCloud {
  Span<const Vec3> points;
  Span<const Index> neighbours;  ///< kMlsNeighbours for each point, padded with kNone.
  Span<const Vec3> normals;      ///< Of unit length. Empty: the points lie in the plane z = 0.
  MlsWeight weight = MlsWeight::gaussian;
};

/// Derivatives at the centre, in its frame; or the factors of a linear combination of them.
struct Jet {
  double x = 0, y = 0, xx = 0, xy = 0, yy = 0;
};

/// The weight at a distance of sqrt(r2) radii, in a neighbourhood of k points.
CONFORMESH_HD inline double mls_weight(MlsWeight kind, double r2, int k) {
  switch (kind) {
    case MlsWeight::gaussian:
      return r2 == 0 ? 1 : std::exp(-std::sqrt(static_cast<double>(k)) * r2) / k;
    case MlsWeight::exponential:
      return std::exp(-r2);
    case MlsWeight::inverse_square:
      return 1 / (r2 + 1e-4);
    case MlsWeight::wendland: {
      const double r = std::sqrt(r2) / 1.1;  // The support reaches past the farthest neighbour.
      return square(square(1 - r)) * (4 * r + 1);
    }
    case MlsWeight::special:
      return r2 == 0 ? 1 : 1.0 / k;
    case MlsWeight::constant:
      break;
  }
  return 1;
}

/// Slot 0 is the centre, and slots 1 ... size() - 1 are its neighbours.
class MlsFit {
 public:
  static constexpr int kSlots = kMlsNeighbours + 1;
  static constexpr int kTerms = 6;

  CONFORMESH_HD MlsFit(const MlsCloud& cloud, Index centre)
      : cloud_(cloud),
        centre_(centre),
        frame_(frame_around(cloud.normals.empty() ? Vec3{0, 0, 1} : cloud.normals[centre])) {
    double radius2 = 0;
    for (; size_ < kSlots && point(size_) != kNone; ++size_) {
      radius2 = greater(radius2, norm2(offset(size_)));
    }
    per_radius_ = radius2 > 0 ? 1 / std::sqrt(radius2) : 0;
    double neighbour_weight = 0;
    for (int slot = 0; slot < size_; ++slot) {
      const Vec3 scaled = per_radius_ * offset(slot);
      position_[slot] = frame_.project(scaled);
      weight_[slot] = mls_weight(cloud.weight, norm2(scaled), size_);
      if (slot > 0) neighbour_weight += weight_[slot];
      double terms[kTerms];
      basis(slot, terms);
      system_.add(terms, weight_[slot]);
    }
    rank_ = system_.factor(kLeastPivot * neighbour_weight);
  }

  CONFORMESH_HD int size() const { return size_; }
  CONFORMESH_HD bool has_full_rank() const { return rank_ == kTerms; }
  CONFORMESH_HD const Frame& frame() const { return frame_; }
  CONFORMESH_HD Index point(int slot) const {
    return slot == 0 ? centre_
                     : cloud_.neighbours[std::int64_t{centre_} * kMlsNeighbours + slot - 1];
  }
  CONFORMESH_HD Vec3 offset(int slot) const {
    return cloud_.points[point(slot)] - cloud_.points[centre_];
  }

  /// The derivatives of the function that has value(slot) at each slot.
  template <class Value>
  CONFORMESH_HD Jet derivatives(const Value& value) const {
    double c[kTerms] = {};
    const double at_centre = value(0);
    for (int slot = 1; slot < size_; ++slot) {
      double terms[kTerms];
      basis(slot, terms);
      const double weighted = weight_[slot] * (value(slot) - at_centre);
      for (int t = 0; t < kTerms; ++t) c[t] += weighted * terms[t];
    }
    system_.solve(c);
    const double s = per_radius_;
    return {s * c[1], s * c[2], 2 * s * s * c[3], s * s * c[4], 2 * s * s * c[5]};
  }

  /// The derivatives of the surface's height over the frame's plane.
  CONFORMESH_HD Jet height() const {
    return derivatives([&](int slot) { return dot(offset(slot), frame_.normal); });
  }

  /// Calls put(slot, w) with the stencil of the differential operator that has these factors.
  template <class Put>
  CONFORMESH_HD void stencil(const Jet& of, const Put& put) const {
    const double s = per_radius_;
    double c[kTerms] = {0, s * of.x, s * of.y, 2 * s * s * of.xx, s * s * of.xy, 2 * s * s * of.yy};
    system_.solve(c);
    double sum = 0;
    for (int slot = 1; slot < size_; ++slot) {
      double terms[kTerms];
      basis(slot, terms);
      double w = 0;
      for (int t = 0; t < kTerms; ++t) w += c[t] * terms[t];
      put(slot, weight_[slot] * w);
      sum += weight_[slot] * w;
    }
    put(0, -sum);
  }

 private:
  /// An even neighbourhood has pivots above 1e-3, and one in a corner above 1e-5.
  static constexpr double kLeastPivot = 1e-6;

  CONFORMESH_HD void basis(int slot, double (&terms)[kTerms]) const {
    const Vec2 p = position_[slot];
    terms[0] = 1;
    terms[1] = p.x;
    terms[2] = p.y;
    terms[3] = p.x * p.x;
    terms[4] = p.x * p.y;
    terms[5] = p.y * p.y;
  }

  const MlsCloud& cloud_;
  Index centre_;
  Frame frame_;
  int size_ = 1;
  int rank_ = 0;
  double per_radius_ = 0;
  Vec2 position_[kSlots];
  double weight_[kSlots];
  SmallCholesky<kTerms> system_;
};

/// The Laplace-Beltrami operator of the graph of a height function f. With g the metric and
/// W^2 = 1 + |grad f|^2, it is g^ij d_ij - (g^ij f_ij / W^2) grad f . grad.
CONFORMESH_HD inline Jet laplace_beltrami_of_graph(const Jet& f) {
  const double w2 = 1 + f.x * f.x + f.y * f.y;
  Jet laplacian{0, 0, (1 + f.y * f.y) / w2, -2 * f.x * f.y / w2, (1 + f.x * f.x) / w2};
  const double bending = (laplacian.xx * f.xx + laplacian.xy * f.xy + laplacian.yy * f.yy) / w2;
  laplacian.x = -bending * f.x;
  laplacian.y = -bending * f.y;
  return laplacian;
}

/// mu = f_zbar / f_z of a map with the partial derivatives f_x and f_y; 1 where f_z vanishes.
CONFORMESH_HD inline Vec2 beltrami_of_derivatives(Vec2 f_x, Vec2 f_y) {
  const Vec2 f_z{f_x.x + f_y.y, f_x.y - f_y.x};
  const Vec2 f_zbar{f_x.x - f_y.y, f_x.y + f_y.x};
  return norm2(f_z) > 0 ? complex_quotient(f_zbar, f_z) : Vec2{1, 0};
}

}  // namespace conformesh

// A number is held as an expansion: a sum of doubles whose bits do not overlap, smallest first, so
// that the last has the sign of the whole (Priest 1991; Shewchuk 1997). Zero terms are dropped. On
// grids, where the filters fail most often, differences are exact and expansions stay short.
#include "meshing/predicates.hpp"

#include <initializer_list>

namespace conformesh {
namespace {

/// A rounded result and what rounding lost.
struct TwoTerms {
  double rounded, lost;
};

/// Knuth's error-free sum.
TwoTerms exact_sum(double a, double b) {
  const double sum = a + b;
  const double b_part = sum - a;
  return {sum, (a - (sum - b_part)) + (b - b_part)};
}

/// Veltkamp's split into two halves of at most 26 bits.
TwoTerms split_in_halves(double a) {
  const double scaled = (0x1p27 + 1) * a;
  const double high = scaled - (scaled - a);
  return {high, a - high};
}

/// Dekker's error-free product.
TwoTerms exact_product(double a, double b) {
  const double product = a * b;
  const auto [a_high, a_low] = split_in_halves(a);
  const auto [b_high, b_low] = split_in_halves(b);
  return {product, a_high * b_high - product + a_low * b_high + a_high * b_low + a_low * b_low};
}

/// An exact sum of at most N doubles.
template <int N>
class Expansion {
 public:
  const double* begin() const { return terms_; }
  const double* end() const { return terms_ + size_; }
  int sign() const { return size_ == 0 ? 0 : certain_sign(terms_[size_ - 1], 0); }

  void add(double value) {
    if (value == 0) return;
    int kept = 0;
    for (int i = 0; i < size_; ++i) {
      const TwoTerms sum = exact_sum(value, terms_[i]);
      if (sum.lost != 0) terms_[kept++] = sum.lost;
      value = sum.rounded;
    }
    if (value != 0) terms_[kept++] = value;
    size_ = kept;
  }

  /// Adds sign * a * b, which counts as 2 A B doubles.
  template <int A, int B>
  void add_product(const Expansion<A>& a, const Expansion<B>& b, double sign = 1) {
    for (const double x : a) {
      for (const double y : b) {
        const TwoTerms product = exact_product(sign * x, y);
        add(product.lost);
        add(product.rounded);
      }
    }
  }

 private:
  double terms_[N];
  int size_ = 0;
};

Expansion<2> exact_difference(double a, double b) {
  Expansion<2> difference;
  difference.add(a);
  difference.add(-b);
  return difference;
}

struct ExactOffset {
  Expansion<2> x, y;

  template <class Vector>
  ExactOffset(Vector to, Vector from)
      : x(exact_difference(to.x, from.x)), y(exact_difference(to.y, from.y)) {}
};

Expansion<16> exact_cross(const ExactOffset& u, const ExactOffset& v) {
  Expansion<16> result;
  result.add_product(u.x, v.y);
  result.add_product(u.y, v.x, -1);
  return result;
}

Expansion<16> exact_norm2(const ExactOffset& u) {
  Expansion<16> result;
  result.add_product(u.x, u.x);
  result.add_product(u.y, u.y);
  return result;
}

}  // namespace

int orient2d_exact(Vec2 a, Vec2 b, Vec2 c) { return exact_cross({a, c}, {b, c}).sign(); }

int incircle_exact(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  const ExactOffset u(a, d);
  const ExactOffset v(b, d);
  const ExactOffset w(c, d);
  Expansion<3 * 2 * 16 * 16> determinant;
  determinant.add_product(exact_norm2(u), exact_cross(v, w));
  determinant.add_product(exact_norm2(v), exact_cross(w, u));
  determinant.add_product(exact_norm2(w), exact_cross(u, v));
  return determinant.sign();
}

int orient3d_exact(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  const ExactOffset u(b, a);
  const ExactOffset v(c, a);
  const ExactOffset w(d, a);
  Expansion<3 * 2 * 2 * 16> determinant;
  determinant.add_product(exact_difference(b.z, a.z), exact_cross(v, w));
  determinant.add_product(exact_difference(c.z, a.z), exact_cross(w, u));
  determinant.add_product(exact_difference(d.z, a.z), exact_cross(u, v));
  return determinant.sign();
}

bool in_circle_on_sphere(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  // Rounding tilts an edge of length l by 1e-16 / l, and the sphere turns by L over a distance L.
  double shortest2 = HUGE_VAL;
  double longest2 = 0;
  for (const Vec3 edge : {b - a, c - a, d - a, c - b, d - b, d - c}) {
    shortest2 = lesser(shortest2, norm2(edge));
    longest2 = greater(longest2, norm2(edge));
  }
  if (shortest2 * longest2 > square(1e-13) || longest2 > 1) return orient3d(a, b, c, d) > 0;
  const Frame frame = frame_around(a);
  const auto chart = [&](Vec3 p) { return frame.project(p - a) / (4 - norm2(p - a)); };
  return incircle_filter({0, 0}, chart(b), chart(c), chart(d)) > 0;
}

}  // namespace conformesh

// The bisector of 0 and g(0) is the circle about c = g(0) / |g(0)|^2 that meets the rim at right
// angles, or the chord x . c = 1 in Klein's model. So the sides of the Dirichlet domain belong to
// the motions whose c are corners of the convex hull. Products of those found so far are tried
// until the polygon has the area of a closed surface. Each round magnifies the generators' errors,
// so there are few; if they do not suffice, the tile is too large and lift() misses some faces.
#include "preview/tiling.hpp"

#include <algorithm>

#include "maps/handles/fuchsian.hpp"

namespace conformesh::drawing {
namespace {

Vec2 moved(Motion m, Vec2 z) {
  return complex_quotient(complex_product(m.a, z) + m.b,
                          complex_product(conjugate(m.b), z) + conjugate(m.a));
}

/// tanh of half the hyperbolic distance.
double pseudo_distance(Vec2 a, Vec2 b) {
  return std::sqrt(norm2(a - b) / norm2(Vec2{1, 0} - complex_product(conjugate(a), b)));
}

Vec2 bisector_centre(Motion m) { return position(m) / norm2(position(m)); }

bool is_same(Motion g, Motion h) {
  constexpr double kLeastDisplacement = 0.02;
  return norm2(kHyperbolic.compose(inverse(g), h).b) < square(kLeastDisplacement / 2);
}

/// Those at the corners of the hull, by Graham's scan about the origin, each motion once.
std::vector<Motion> outermost(std::vector<Motion> motions) {
  const auto angle = [](Motion m) { return std::atan2(position(m).y, position(m).x); };
  std::erase_if(motions, [&](Motion m) { return !std::isfinite(angle(m)) || is_same(m, {}); });
  if (motions.empty()) return {};
  std::sort(motions.begin(), motions.end(),
            [&](Motion g, Motion h) { return angle(g) < angle(h); });
  const auto is_shorter = [](Motion g, Motion h) { return norm2(g.b) < norm2(h.b); };
  std::rotate(motions.begin(), std::min_element(motions.begin(), motions.end(), is_shorter),
              motions.end());
  motions.push_back(motions.front());

  std::vector<Motion> hull;
  for (const Motion& next : motions) {
    while (hull.size() >= 2) {
      const Vec2 a = bisector_centre(hull[hull.size() - 2]), b = bisector_centre(hull.back());
      const Vec2 c = bisector_centre(next);
      const bool spans_half_turn = cross(a, c) < 0;
      if (!is_same(hull.back(), next) && (spans_half_turn || cross(b - a, c - b) > 0)) break;
      hull.pop_back();
    }
    if (hull.empty() || !is_same(hull.back(), next)) hull.push_back(next);
  }
  hull.pop_back();
  return hull;
}

/// Whether the polygon's area, by Gauss-Bonnet, is a multiple of 4 pi.
bool is_complete(const std::vector<Motion>& sides) {
  double area = -2 * kPi;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const Vec2 a = bisector_centre(sides[i]), b = bisector_centre(sides[(i + 1) % sides.size()]);
    area += kPi - std::acos((1 - dot(a, b)) / std::sqrt((norm2(a) - 1) * (norm2(b) - 1)));
  }
  return area > kPi && std::abs(std::remainder(area, 4 * kPi)) < 0.01;  // False for NaN, if open.
}

std::vector<Motion> side_pairings(const std::vector<Generator>& generators) {
  constexpr int kRounds = 6;
  std::vector<Motion> known;
  const auto add_with_inverse = [&](Motion m) {
    if (std::none_of(known.begin(), known.end(), [&](Motion k) { return is_same(k, m); })) {
      known.insert(known.end(), {m, inverse(m)});
    }
  };
  for (const Generator& generator : generators) add_with_inverse(to_motion(generator));
  std::vector<Motion> sides = outermost(known);
  for (int round = 0; round < kRounds && !is_complete(sides); ++round) {
    std::vector<Motion> products = sides;
    for (const Motion& g : sides) {
      for (const Motion& h : known) products.push_back(kHyperbolic.compose(g, h));
    }
    for (const Motion& side : outermost(std::move(products))) add_with_inverse(side);
    sides = outermost(known);
  }
  return sides;
}

}  // namespace

Tiling::Tiling(const std::vector<Generator>& generators) {
  double shortest = HUGE_VAL;
  for (const Motion& across : side_pairings(generators)) {
    const Vec2 centre = bisector_centre(across);
    sides_.push_back({across, centre, norm2(centre) - 1});
    shortest = lesser(shortest, 2 * std::acosh(greater(std::abs(across.a.x), 1.0)));
  }
  near_ = std::tanh(shortest / 4);
}

Vec2 Tiling::reduce(Vec2 z) const {
  if (sides_.empty()) {
    const Vec2 s = lattice_coordinates(z);
    return z - period(std::floor(s.x), std::floor(s.y));
  }
  constexpr int kMostSteps = 20;  // Only points at the very rim need more.
  for (int step = 0; step < kMostSteps; ++step) {
    const auto is_beyond = [&](const Side& side) { return norm2(z - side.centre) < side.radius2; };
    const auto side = std::find_if(sides_.begin(), sides_.end(), is_beyond);
    if (side == sides_.end()) break;
    z = moved(inverse(side->across), z);
  }
  return z;
}

double Tiling::to_edge(Vec2 z) const {
  if (sides_.empty()) {
    const Vec2 s = lattice_coordinates(z);
    return lesser(lesser(s.x, 1 - s.x) * tau_.y / norm(tau_), lesser(s.y, 1 - s.y) * tau_.y);
  }
  double least = HUGE_VAL;
  for (const Side& side : sides_) {
    least = lesser(least, norm(z - side.centre) - std::sqrt(side.radius2));
  }
  return least;
}

std::optional<Vec2> Tiling::lift(Vec2 z, Vec2 anchor) const {
  if (sides_.empty()) {
    const Vec2 leap = lattice_coordinates(z - anchor);
    return z - period(std::round(leap.x), std::round(leap.y));
  }
  if (pseudo_distance(z, anchor) < near_) return z;
  for (const Side& side : sides_) {
    if (pseudo_distance(moved(side.across, z), anchor) < near_) return moved(side.across, z);
  }
  // Around a corner of the tile lie copies that share no side with it.
  for (const Side& first : sides_) {
    for (const Side& second : sides_) {
      const Vec2 copy = moved(first.across, moved(second.across, z));
      if (pseudo_distance(copy, anchor) < near_) return copy;
    }
  }
  return {};
}

}  // namespace conformesh::drawing

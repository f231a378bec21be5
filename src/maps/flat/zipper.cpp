// Each piece is unzipped by the geodesic algorithm (Marshall and Rohde 2007): the plane less the
// seam becomes the right half-plane, with the seam on the imaginary axis and its tip at 0. Then the
// two are zipped up pair by pair.
//
// Everything is held as the reciprocal w = 1 / z, since the seam passes through infinity. A point i
// y of the axis is held as the real r = 1 / y, so that rounding cannot push it across a branch cut.
#include "maps/flat/zipper.hpp"

#include <algorithm>
#include <complex>
#include <optional>

namespace conformesh {
namespace {

using Reciprocal = std::complex<double>;

struct UnzippedPiece {
  std::vector<Index> vertices;     ///< Those off the seam; kNone stands for the point at infinity.
  std::vector<Reciprocal> points;  ///< One for each of them.
  std::vector<double> axis;        ///< The seam without its tip.
};

/// `side` is 1 for the piece on the left of the seam, and -1 for the one on its right.
std::optional<UnzippedPiece> unzip(WeldPoints piece, const std::vector<Index>& seam, double side) {
  const Vec2 first = piece.at(seam[0]);
  const Vec2 second = piece.at(seam[1]);
  const auto opened = [&](Vec2 z) {
    const Vec2 ratio = complex_quotient(z - first, z - second);
    return std::sqrt(Reciprocal(ratio.x, ratio.y));
  };
  // The seam's remaining points come last and in reverse, to be taken off one by one.
  std::vector<Reciprocal> waiting;
  for (std::size_t j = seam.size() - 1; j >= 2; --j) waiting.push_back(opened(piece.at(seam[j])));
  for (const Index v : seam) piece.erase(v);
  UnzippedPiece result{{kNone}, {1.0}, {0.0}};
  for (const auto& [v, z] : piece) {
    result.vertices.push_back(v);
    result.points.push_back(opened(z));
  }
  result.points.insert(result.points.end(), waiting.begin(), waiting.end());

  while (result.points.size() > result.vertices.size()) {
    const double p = result.points.back().real();
    const double q = -result.points.back().imag();
    result.points.pop_back();
    if (!(p > 0)) return {};
    for (Reciprocal& w : result.points) {
      w = (w + Reciprocal(0, q)) / p;
      w /= std::sqrt(1.0 - w * w);
    }
    for (double& r : result.axis) {
      r = (r - q) / p;
      r /= std::sqrt(1 + r * r);
    }
    result.axis.push_back(side);
  }
  // The seam's first point goes to infinity, where it is in both pieces.
  const double start = result.axis[0];
  for (Reciprocal& w : result.points) w += Reciprocal(0, start);
  for (double& r : result.axis) r -= start;
  return result;
}

/// Joins the pair nearest to the tip, which becomes the new tip. False if they are out of order.
bool zip_pair(UnzippedPiece& left, std::vector<double>& right_axis, Index old_tip) {
  const double middle = (left.axis.back() + right_axis.back()) / 2;
  const double half_gap = (left.axis.back() - right_axis.back()) / 2;
  left.axis.pop_back();
  right_axis.pop_back();
  if (!(half_gap > 0)) return false;
  for (Reciprocal& w : left.points) {
    w = (w + Reciprocal(0, middle)) / half_gap;
    w /= std::sqrt(1.0 + w * w);
  }
  for (std::vector<double>* axis : {&left.axis, &right_axis}) {
    for (double& r : *axis) {
      r = (r - middle) / half_gap;
      r /= std::sqrt(1 - r * r);
    }
  }
  left.vertices.push_back(old_tip);
  left.points.emplace_back(1);
  return true;
}

/// Midway between the two lowest crossings of a vertical line through the middle of the polygon.
Vec2 point_within(const std::vector<Vec2>& polygon) {
  const auto [west, east] =
      std::minmax_element(polygon.begin(), polygon.end(), [](Vec2 a, Vec2 b) { return a.x < b.x; });
  const double x = (west->x + east->x) / 2;
  std::vector<double> heights;
  for (Index k = 0; k < std::ssize(polygon); ++k) {
    const Vec2 a = polygon[k];
    const Vec2 b = cyclic(polygon, k + 1);
    if ((a.x < x) != (b.x < x)) heights.push_back(a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x));
  }
  std::sort(heights.begin(), heights.end());
  return {x, (heights.at(0) + heights.at(1)) / 2};
}

}  // namespace

void normalise_welded(WeldPoints& points, const Loop& outline) {
  std::vector<Vec2> polygon;
  polygon.reserve(outline.size());
  for (const Index v : outline) polygon.push_back(points.at(v));
  if (polygon_area(polygon) < 0) {
    const Vec2 pole = point_within(polygon);
    for (auto& [v, z] : points) z = complex_quotient({1, 0}, z - pole);
  }
  const Vec2 first = points.at(outline[0]);
  const Vec2 middle = points.at(outline[outline.size() / 2]);
  for (auto& [v, z] : points) z = complex_quotient(2 * z - first - middle, middle - first);
}

WeldPoints weld(const WeldPoints& left, const WeldPoints& right, const std::vector<Index>& seam,
                const Loop& outline) {
  std::optional<UnzippedPiece> both = unzip(left, seam, 1);
  std::optional<UnzippedPiece> other = unzip(right, seam, -1);
  if (!both || !other) return {};
  const std::size_t second_infinity = both->points.size();
  both->vertices.insert(both->vertices.end(), other->vertices.begin(), other->vertices.end());
  both->points.insert(both->points.end(), other->points.begin(), other->points.end());
  for (std::size_t tip = seam.size() - 1; tip >= 2; --tip) {
    if (!zip_pair(*both, other->axis, seam[tip])) return {};
  }

  // Squaring closes the seam's first edge. Then the midpoint of the two infinities goes to
  // infinity.
  for (Reciprocal& w : both->points) w = std::pow(w + Reciprocal(0, both->axis[0]), 2);
  const Reciprocal pole = (1.0 / both->points[0] + 1.0 / both->points[second_infinity]) / 2.0;
  WeldPoints welded{{seam[0], {0, 0}}, {seam[1], {-(1.0 / pole).real(), -(1.0 / pole).imag()}}};
  for (std::size_t k = 0; k < both->points.size(); ++k) {
    if (both->vertices[k] == kNone) continue;
    const Reciprocal z = both->points[k] / (1.0 - pole * both->points[k]);
    if (!std::isfinite(std::norm(z))) return {};
    welded[both->vertices[k]] = {z.real(), z.imag()};
  }
  normalise_welded(welded, outline);
  return welded;
}

}  // namespace conformesh

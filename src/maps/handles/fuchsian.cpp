#include "maps/handles/fuchsian.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "conformesh/error.hpp"

namespace conformesh {
namespace {

struct RelatorPolygon {
  Motion product;
  double area = 0;  ///< Signed, of the polygon through the origin's images under the prefixes.
};

// The triangle 0, P(0), PA(0) has the area 2 arg(a_PA / (a_P a_A)), up to sign.
RelatorPolygon relator_polygon(const std::vector<Motion>& generators) {
  RelatorPolygon polygon;
  for (std::size_t k = 0; k + 1 < generators.size(); k += 2) {
    const Motion a = generators[k];
    const Motion b = generators[k + 1];
    for (const Motion letter : {a, b, inverse(a), inverse(b)}) {
      const Vec2 factors = complex_product(polygon.product.a, letter.a);
      polygon.product = kHyperbolic.compose(polygon.product, letter);
      polygon.area -=
          2 * std::atan2(cross(factors, polygon.product.a), dot(factors, polygon.product.a));
    }
  }
  return polygon;
}

double determinant(const Generator& m) { return m[0] * m[3] - m[1] * m[2]; }

}  // namespace

Generator to_generator(Motion motion) {
  const auto [a, b] = motion.a.x < 0 ? Motion{-motion.a, -motion.b} : motion;
  return {a.x + b.x, a.y - b.y, -a.y - b.y, a.x - b.x};
}

Motion to_motion(const Generator& generator) {
  const auto [p, q, r, s] = generator;
  const double scale = 0.5 / std::sqrt(determinant(generator));
  return {scale * Vec2{p + s, q - r}, scale * Vec2{p - s, -q - r}};
}

double relator_error(const std::vector<Motion>& generators) {
  const Motion product = relator_polygon(generators).product;
  return norm(product.a - Vec2{1, 0}) + norm(product.b);
}

std::vector<Motion> checked_generators(const std::vector<Generator>& generators, int genus) {
  constexpr double kLargestRelatorError = 1e-3;
  const auto refuse = [](const std::string& cause) {
    return InputError(cause + "; give the generators of an earlier report, with all their digits");
  };
  if (std::ssize(generators) != 2 * genus) {
    throw refuse(fmt::format("a surface of genus {} needs {} generators, but {} were given", genus,
                             2 * genus, generators.size()));
  }
  std::vector<Motion> motions;
  for (const Generator& generator : generators) {
    if (!(determinant(generator) > 0 && std::isfinite(determinant(generator)))) {
      throw refuse(fmt::format("generator {} has no positive determinant", motions.size() + 1));
    }
    motions.push_back(to_motion(generator));
  }
  if (!(relator_error(motions) < kLargestRelatorError)) {
    throw refuse("the generators' commutators [a1, b1] ... [ag, bg] do not multiply to 1");
  }
  // The group is discrete and faithful exactly if its Euler number is extreme (Goldman 1988). The
  // area is a multiple of 4 pi.
  const double area = relator_polygon(motions).area;
  if (std::abs(area) < 4 * kPi * (genus - 1) - kPi) {
    throw refuse("the generators do not tile the hyperbolic plane");
  }
  if (area < 0) std::ranges::reverse(motions);
  return motions;
}

}  // namespace conformesh

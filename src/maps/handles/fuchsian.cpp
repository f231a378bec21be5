#include "maps/handles/fuchsian.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "conformesh/error.hpp"

namespace conformesh {
namespace {

Motion letter_of(int letter, const std::vector<Motion>& generators) {
  return letter % 2 == 0 ? generators[letter / 2] : inverse(generators[letter / 2]);
}

/// The signed area of the polygon through the origin's images under the relator's prefixes. The
/// triangle 0, P(0), PA(0) has the area -2 arg(a_PA / (a_P a_A)).
double polygon_area(const LoopWord& relator, const std::vector<Motion>& generators) {
  Motion prefix;
  double area = 0;
  for (const int letter : relator) {
    const Motion motion = letter_of(letter, generators);
    const Vec2 factors = complex_product(prefix.a, motion.a);
    prefix = kHyperbolic.compose(prefix, motion);
    area -= 2 * std::atan2(cross(factors, prefix.a), dot(factors, prefix.a));
  }
  return area;
}

double determinant(const Generator& m) { return m[0] * m[3] - m[1] * m[2]; }

}  // namespace

Motion evaluate(const LoopWord& word, const std::vector<Motion>& generators) {
  Motion product;
  for (const int letter : word)
    product = kHyperbolic.compose(product, letter_of(letter, generators));
  return product;
}

double geodesic_length(Motion motion) {
  return 2 * std::acosh(std::max(std::abs(motion.a.x), 1.0));
}

Generator to_generator(Motion motion) {
  const auto [a, b] = motion.a.x < 0 ? Motion{-motion.a, -motion.b} : motion;
  return {a.x + b.x, a.y - b.y, -a.y - b.y, a.x - b.x};
}

Motion to_motion(const Generator& generator) {
  const auto [p, q, r, s] = generator;
  const double scale = 0.5 / std::sqrt(determinant(generator));
  return {scale * Vec2{p + s, q - r}, scale * Vec2{p - s, -q - r}};
}

double relator_error(const LoopWord& relator, const std::vector<Motion>& generators) {
  const Motion product = evaluate(relator, generators);
  return norm(product.a - Vec2{1, 0}) + norm(product.b);
}

std::vector<Motion> checked_generators(const std::vector<Generator>& generators,
                                       const LoopWord& relator) {
  const auto genus = std::ssize(relator) / 4;
  constexpr double kRoundingSlack = 100;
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
  if (!(relator_error(relator, motions) < kRoundingSlack * kLargestRelatorError)) {
    throw refuse("the generators do not satisfy the relation of this surface's group");
  }
  // The group is discrete and faithful exactly if its Euler number is extreme (Goldman 1988). The
  // area is a multiple of 4 pi.
  if (polygon_area(relator, motions) < 4 * kPi * static_cast<double>(genus - 1) - kPi) {
    throw refuse("the generators do not tile the hyperbolic plane, or tile it in mirror image");
  }
  return motions;
}

}  // namespace conformesh

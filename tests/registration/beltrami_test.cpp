#include "conformesh/beltrami.hpp"

#include "conformesh/error.hpp"
#include "registration/fixtures.hpp"
#include "support/devices.hpp"

namespace conformesh {
namespace {

using BeltramiTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(BeltramiTest);

std::vector<Complex> complex_square(int count) {
  std::vector<Complex> points;
  for (const Vec2 p : sample_sheet({1, 1, {}}, count, 3)) points.emplace_back(p.x, p.y);
  return points;
}

template <class Function>
std::vector<Complex> mapped(std::vector<Complex> points, const Function& f) {
  for (Complex& z : points) z = f(z);
  return points;
}

double largest_difference(const std::vector<Complex>& a, const std::vector<Complex>& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

Complex curved_map(Complex z) { return z + Complex(0.1, 0.15) * std::conj(z * z) + 0.2 * z * z; }
Complex curved_mu(Complex z) { return Complex(0.2, 0.3) * std::conj(z) / (1.0 + 0.4 * z); }

TEST_P(BeltramiTest, TheCoefficientOfAQuadraticMapIsExact) {
  const std::vector<Complex> z = complex_square(300);
  const std::vector<Complex> mu = beltrami_coefficient(job(), z, mapped(z, curved_map));
  EXPECT_LT(largest_difference(mu, mapped(z, curved_mu)), 1e-10);
}

TEST_P(BeltramiTest, TheOutlineAndTheCoefficientGiveBackTheMap) {
  const auto error_with = [&](int count) {
    const std::vector<Complex> z = complex_square(count);
    std::vector<PlanarLandmark> outline;
    for (Index row = 0; row < std::ssize(z); ++row) {
      const double x = z[row].real(), y = z[row].imag();
      if (x * (1 - x) * y * (1 - y) == 0) outline.push_back({row, curved_map(z[row])});
    }
    const QuasiConformalMap map = solve_beltrami(job(), z, mapped(z, curved_mu), outline, {});
    return largest_difference(map.image, mapped(z, curved_map));
  };
  const double coarse = error_with(100);
  EXPECT_LT(coarse, 2e-3);
  EXPECT_LT(error_with(900), coarse / 4);
}

TEST_P(BeltramiTest, AFreeBoundaryGivesAMapWithTheCoefficient) {
  const std::vector<Complex> z = complex_square(400);
  const auto last = static_cast<Index>(z.size() - 1);
  const QuasiConformalMap map =
      solve_beltrami(job(), z, mapped(z, curved_mu), {{0, 0.0}, {last, Complex(2, 1)}}, {});
  EXPECT_EQ(map.folds, 0);
  EXPECT_EQ(map.image[last], Complex(2, 1));
  EXPECT_LT(largest_difference(beltrami_coefficient(job(), z, map.image), mapped(z, curved_mu)),
            0.03);
}

TEST_P(BeltramiTest, TheSidesOfARectangleSlide) {
  // x -> x + x^2 / 2 has mu = x / (2 + x).
  const std::vector<Complex> z = complex_square(400);
  const auto mu = mapped(z, [](Complex p) { return p.real() / (2 + p.real()); });
  const QuasiConformalMap map = solve_beltrami(job(), z, mu, {}, {.rectangle = Complex(1.5, 1)});
  const auto exact = mapped(z, [](Complex p) { return p + p.real() * p.real() / 2; });
  EXPECT_LT(largest_difference(map.image, exact), 1e-3);
}

TEST(Beltrami, InputThatDefinesNoMapIsRefused) {
  const std::vector<Complex> z = complex_square(25);
  const std::vector<Complex> zero(z.size());
  const std::vector<PlanarLandmark> two{{0, 0.0}, {1, 1.0}};
  EXPECT_REFUSED(InputError, solve_beltrami(z, {0.0}, two), "one for each");
  EXPECT_REFUSED(InputError, solve_beltrami(z, std::vector<Complex>(z.size(), 1), two), "below 1");
  EXPECT_REFUSED(InputError, solve_beltrami(z, zero, {two[0]}), "two landmarks");
  EXPECT_REFUSED(InputError, solve_beltrami(z, zero, {two[0], two[0]}), "twice");
  EXPECT_REFUSED(InputError, solve_beltrami(z, zero, {two[0], {99, 1.0}}), "row 99");
  EXPECT_REFUSED(InputError, solve_beltrami(zero, zero, two), "distinct");
  EXPECT_REFUSED(InputError, beltrami_coefficient({0.0, 1.0, NAN}, {0.0, 1.0, 2.0}), "not finite");
  const auto turned = mapped(z, [](Complex p) { return p * Complex(1, 1); });
  EXPECT_REFUSED(InputError, solve_beltrami(turned, zero, {}, {.rectangle = Complex(1, 1)}),
                 "each corner");
}

}  // namespace
}  // namespace conformesh

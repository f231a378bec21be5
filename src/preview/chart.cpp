#include "preview/chart.hpp"

#include <algorithm>

namespace conformesh::drawing {
namespace {

constexpr Colour kUnmapped{0.45, 0.46, 0.5};
constexpr double kSquaresAcross = 24;  // Along the side of a square as large as the surface.

/// A triangle laid into the plane with its first side along x; returns its third corner, in units
/// of the first side.
Vec2 shape_of(const Triangle& t) {
  const Vec3 base = t[1] - t[0];
  return Vec2{dot(t[2] - t[0], base), norm(normal_of(t))} / norm2(base);
}

/// The colour at a point of the unit disk: blue at the left, through green and gold to red.
Colour wheel(Vec2 p) {
  constexpr Colour kCentre{0.42, 0.58, 0.62};
  return kCentre + p.x * Colour{0.42, -0.08, -0.3} + p.y * Colour{-0.06, 0.17, -0.16};
}

double nearest_even(double x) { return 2 * std::round(x / 2); }

}  // namespace

Chart::Chart(const Result& result, const Triangles& triangles, const LitSurface& surface)
    : result_(result), triangles_(triangles), domain_(parse_domain(result.report.domain)) {
  if (const auto& tau = result.report.handles.tau) tau_ = {tau->real(), tau->imag()};
  if (domain_ == Domain::sphere) turn_sphere(surface);
  if (domain_ == Domain::hyperbolic) find_hyperbolic_cut();
  for (std::size_t t = 0; t < triangles.count(); ++t) {
    if (const auto corners = image(t)) {
      for (const Vec3 corner : *corners) box_.add(corner);
    }
  }
  square_ = typical_square();
}

// The surface's mean position, weighted by each coordinate of the map, gives the best linear fit.
void Chart::turn_sphere(const LitSurface& surface) {
  Vec3 centre{};
  double area = 0;
  for (std::size_t t = 0; t < triangles_.count(); ++t) {
    const Triangle seen = surface.triangle(t);
    centre += norm(normal_of(seen)) * centroid_of(seen);
    area += norm(normal_of(seen));
  }
  Vec3 up{}, front{};
  for (std::size_t t = 0; t < triangles_.count(); ++t) {
    const Triangle seen = surface.triangle(t);
    const Vec3 offset = norm(normal_of(seen)) * (centroid_of(seen) - centre / area);
    const Vec3 mapped = centroid_of(triangles_.at(result_.map, t));
    up += offset.y * mapped;
    front += offset.z * mapped;
  }
  turn_ = upright_frame(front, up);
}

// A conformal map stretches all edges at a vertex alike, except those that leap across the
// fundamental domain.
void Chart::find_hyperbolic_cut() {
  constexpr double kLeap = 4;
  const auto stretch = [&](std::int32_t a, std::int32_t b) {
    return norm(as_vector(result_.map[a]) - as_vector(result_.map[b])) /
           norm(as_vector(result_.points[a]) - as_vector(result_.points[b]));
  };
  std::vector<double> least(result_.points.size(), HUGE_VAL);
  for (std::size_t t = 0; t < triangles_.count(); ++t) {
    const auto v = triangles_.vertices(t);
    for (int i = 0; i < 3; ++i) least[v[i]] = lesser(stretch(v[i], v[(i + 1) % 3]), least[v[i]]);
  }
  across_cut_.assign(triangles_.count(), false);
  for (std::size_t t = 0; t < triangles_.count(); ++t) {
    const auto v = triangles_.vertices(t);
    for (int i = 0; i < 3; ++i) {
      const std::int32_t a = v[i], b = v[(i + 1) % 3];
      if (stretch(a, b) > kLeap * lesser(least[a], least[b])) across_cut_[t] = true;
    }
  }
}

// The geometric mean of the map's scale over the surface, so that squares are of a good size on
// most of it; but never so small that the domain turns grey.
double Chart::typical_square() const {
  double area = 0;
  double log_scale = 0;
  for (std::size_t t = 0; t < triangles_.count(); ++t) {
    const auto corners = image(t);
    if (!corners) continue;
    const double before = norm(normal_of(triangles_.at(result_.points, t))) / 2;
    const double after = norm(normal_of(*corners)) / 2;
    if (!(before > 0 && after > 0)) continue;
    area += before;
    log_scale += before * std::log(after / before) / 2;
  }
  if (area == 0) return 1;
  const double side = std::exp(log_scale / area) * std::sqrt(area) / kSquaresAcross;
  return greater(side, box_.longest_side() / 80);
}

Vec2 Chart::lattice_coordinates(Vec3 p) const {
  return {p.x - p.y * tau_.x / tau_.y, p.y / tau_.y};
}

std::optional<Triangle> Chart::image(std::size_t t) const {
  Triangle corners = triangles_.at(result_.map, t);
  const bool in_largest =
      result_.component.empty() || result_.component[triangles_.vertices(t)[0]] == 0;
  const bool is_flat = corners[0].z == 0 && corners[1].z == 0;
  switch (domain_) {
    case Domain::sphere:
      if (!in_largest) return {};
      return in_frame(turn_, corners);
    case Domain::torus:
      if (!in_largest) return {};
      for (int i = 1; i < 3; ++i) {
        const Vec2 leap = lattice_coordinates(corners[i] - corners[0]);
        const Vec2 period = Vec2{std::round(leap.x), 0} + std::round(leap.y) * tau_;
        corners[i] += Vec3{-period.x, -period.y, 0};
      }
      return corners;
    case Domain::hyperbolic:
      if (!in_largest || across_cut_[t]) return {};
      return corners;
    default:
      if (!is_flat) return {};
      return corners;
  }
}

// Each layout is conformal, or nearly so where it has to close up.
Vec2 Chart::squares(Vec3 p) const {
  if (domain_ == Domain::sphere) {  // Mercator's projection.
    const double per_radian = greater(nearest_even(1.8 * kPi / square_), 2.0) / (2 * kPi);
    const double sine = std::clamp(p.y / norm(p), -0.999999, 0.999999);
    return per_radian * Vec2{std::atan2(p.x, p.z), std::atanh(sine)};
  }
  if (domain_ == Domain::torus) {
    const double along = greater(nearest_even(1 / square_), 2.0);
    const double up = greater(std::round(along * tau_.y), 1.0);
    const double shear = nearest_even(along * tau_.x - up) + up;
    const Vec2 s = lattice_coordinates(p);
    return {along * s.x + shear * s.y, up * s.y};
  }
  return Vec2{p.x - box_.low.x, p.y - box_.low.y} / square_;
}

Colour Chart::hue(Vec3 p) const {
  if (domain_ == Domain::sphere) return wheel({p.x, p.y});
  if (domain_ == Domain::torus) {
    const Vec2 s = lattice_coordinates(p);
    const Vec2 waves{std::cos(2 * kPi * s.x), std::cos(2 * kPi * s.y)};
    return wheel(0.85 * (tau_.y > 1 ? Vec2{waves.y, waves.x} : waves));
  }
  const Vec3 offset = p - (box_.low + box_.high) / 2;
  return wheel(2.2 / box_.longest_side() * Vec2{offset.x, offset.y});
}

Colour Chart::checkerboard(const Fragment& fragment) const {
  const auto corners = image(fragment.triangle);
  if (!corners) return kUnmapped;
  const Vec3 p = interpolate(*corners, fragment.weights);
  const Vec2 s = squares(p);
  const bool dark = std::fmod(std::floor(s.x) + std::floor(s.y), 2) == 0;
  return dark ? hue(p) : mix(hue(p), kWhite, 0.88);
}

Colour Chart::tint(const Fragment& fragment) const {
  const auto corners = image(fragment.triangle);
  return corners ? mix(hue(interpolate(*corners, fragment.weights)), kWhite, 0.55) : kUnmapped;
}

// The affine map that fixes 0 and 1 and takes a to b has |mu| = |b - a| / |b - conj a|.
std::vector<float> Chart::distortion() const {
  std::vector<float> norms;
  norms.reserve(triangles_.count());
  for (std::size_t t = 0; t < triangles_.count(); ++t) {
    const auto corners = image(t);
    if (!corners) continue;
    const Vec2 a = shape_of(triangles_.at(result_.points, t));
    const Vec2 b = shape_of(*corners);
    const double mu = norm(b - a) / norm(b - conjugate(a));
    if (std::isfinite(mu)) norms.push_back(static_cast<float>(mu));
  }
  return norms;
}

void Chart::draw(Canvas& canvas, Panel panel,
                 const std::function<Colour(const Fragment&)>& shade) const {
  const bool in_disk = domain_ == Domain::hyperbolic;
  const Viewport viewport(panel, in_disk ? Box{{-1, -1, 0}, {1, 1, 0}} : box_);
  if (in_disk) {
    canvas.fill({regular_polygon(panel.centre(), viewport.pixels_per_unit(), 180)},
                {0.96, 0.965, 0.975});
    canvas.ring(panel.centre(), viewport.pixels_per_unit(), 2, kFaintInk);
  }
  const auto triangle = [&](std::size_t t) { return image(t).value_or(Triangle{}); };
  draw_triangles(canvas, viewport, triangles_.count(), triangle, [&](const Fragment& fragment) {
    if (domain_ != Domain::sphere) return shade(fragment);
    const Vec3 normal = normalized(interpolate(triangle(fragment.triangle), fragment.weights));
    return (0.72 + 0.3 * diffuse_light(normal)) * shade(fragment);
  });
}

}  // namespace conformesh::drawing

#include "preview/chart.hpp"

#include <algorithm>

namespace conformesh::drawing {
namespace {

constexpr Colour kUnmapped{0.45, 0.46, 0.5};
constexpr double kSeamWidth = 0.003;   // To each side, as a share of what is shown.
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

Vec3 in_space(Vec2 z) { return {z.x, z.y, 0}; }

double nearest_even(double x) { return 2 * std::round(x / 2); }

}  // namespace

Chart::Chart(const Result& result, const Triangles& triangles, const LitSurface& surface)
    : result_(result), triangles_(triangles), domain_(parse_domain(result.report.domain)) {
  const HandleFigures& handles = result.report.handles;
  if (handles.tau) {
    tau_ = {handles.tau->real(), handles.tau->imag()};
    tiling_.emplace(tau_);
  }
  if (!handles.generators.empty()) tiling_.emplace(handles.generators);
  if (domain_ == Domain::sphere) turn_sphere(surface);
  measure_extents();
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

void Chart::measure_extents() {
  Box surface;
  for (const Point& p : result_.points) surface.add(as_vector(p));
  surface_size_ = surface.longest_side();
  for (std::size_t t = 0; t < triangles_.count(); ++t) {
    if (const auto corners = image(t)) {
      for (const Vec3 corner : *corners) box_.add(corner);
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

std::optional<Triangle> Chart::image(std::size_t t) const {
  Triangle corners = triangles_.at(result_.map, t);
  if (domain_ != Domain::sphere && !tiling_) {
    return corners[0].z == 0 && corners[1].z == 0 ? std::optional(corners) : std::nullopt;
  }
  if (!result_.component.empty() && result_.component[triangles_.vertices(t)[0]] != 0) return {};
  if (!tiling_) return in_frame(turn_, corners);
  const Vec2 anchor = tiling_->reduce(in_plane(corners[0]));
  for (Vec3& corner : corners) {
    const auto copy = tiling_->lift(tiling_->reduce(in_plane(corner)), anchor);
    if (!copy) return {};
    corner = in_space(*copy);
  }
  return corners;
}

// Each layout is conformal, or nearly so where it has to close up.
Vec2 Chart::squares(Vec3 p) const {
  if (domain_ == Domain::sphere) {  // Mercator's projection.
    const double per_radian = greater(nearest_even(1.8 * kPi / square_), 2.0) / (2 * kPi);
    const double sine = std::clamp(p.y / norm(p), -0.999999, 0.999999);
    return per_radian * Vec2{std::atan2(p.x, p.z), std::atanh(sine)};
  }
  if (domain_ == Domain::torus && tiling_) {
    const double along = greater(nearest_even(1 / square_), 2.0);
    const double up = greater(std::round(along * tau_.y), 1.0);
    const double shear = nearest_even(along * tau_.x - up) + up;
    const Vec2 s = tiling_->lattice_coordinates(in_plane(p));
    return {along * s.x + shear * s.y, up * s.y};
  }
  return Vec2{p.x - box_.low.x, p.y - box_.low.y} / square_;
}

Colour Chart::hue(Vec3 p) const {
  if (domain_ == Domain::sphere) return wheel({p.x, p.y});
  if (domain_ == Domain::torus && tiling_) {
    const Vec2 s = tiling_->lattice_coordinates(in_plane(p));
    const Vec2 waves{std::cos(2 * kPi * s.x), std::cos(2 * kPi * s.y)};
    return wheel(0.85 * (tau_.y > 1 ? Vec2{waves.y, waves.x} : waves));
  }
  const Vec3 offset = p - (box_.low + box_.high) / 2;
  return wheel(2.2 / box_.longest_side() * Vec2{offset.x, offset.y});
}

Colour Chart::chequer(Vec3 p) const {
  const Vec2 s = squares(p);
  const bool dark = std::fmod(std::floor(s.x) + std::floor(s.y), 2) == 0;
  return dark ? hue(p) : mix(hue(p), kWhite, 0.9);
}

Colour Chart::checkerboard(const Fragment& fragment) const {
  const auto corners = image(fragment.triangle);
  if (!corners) return kUnmapped;
  const Vec3 p = interpolate(*corners, fragment.weights);
  if (!tiling_) return chequer(p);
  const Vec2 z = tiling_->reduce(in_plane(p));
  const double scale = std::sqrt(norm(normal_of(*corners)) /
                                 norm(normal_of(triangles_.at(result_.points, fragment.triangle))));
  return tiling_->to_edge(z) < kSeamWidth * surface_size_ * scale ? kInk : chequer(in_space(z));
}

Colour Chart::tiled(Vec2 z) const {
  if (!tiling_ || (domain_ == Domain::hyperbolic && norm2(z) >= 1)) return kWhite;
  const Vec2 reduced = tiling_->reduce(z);
  const bool in_tile = reduced == z;
  if (tiling_->to_edge(reduced) < kSeamWidth * box_.longest_side())
    return in_tile ? kInk : kUnmapped;
  return in_tile ? chequer(in_space(z)) : mix(hue(in_space(reduced)), kWhite, 0.8);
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
  const Viewport viewport(panel, box_);
  const auto triangle = [&](std::size_t t) { return image(t).value_or(Triangle{}); };
  draw_triangles(canvas, viewport, triangles_.count(), triangle, [&](const Fragment& fragment) {
    if (domain_ != Domain::sphere) return shade(fragment);
    const Vec3 normal = normalized(interpolate(triangle(fragment.triangle), fragment.weights));
    return (0.66 + 0.38 * diffuse_light(normal)) * shade(fragment);
  });
}

void Chart::draw_tiling(Canvas& canvas, Panel panel) const {
  const bool in_disk = domain_ == Domain::hyperbolic;
  const Vec3 centre = in_disk ? Vec3{} : (box_.low + box_.high) / 2;
  const double half = in_disk ? 1 : 0.56 * box_.longest_side();
  const Box box{centre - Vec3{half, half, 0}, centre + Vec3{half, half, 0}};
  const std::array<Triangle, 2> halves{{{{box.low, {box.high.x, box.low.y, 0}, box.high}},
                                        {{box.low, box.high, {box.low.x, box.high.y, 0}}}}};
  const Viewport viewport(panel, box);
  draw_triangles(
      canvas, viewport, halves.size(), [&](std::size_t t) { return halves[t]; },
      [&](const Fragment& at) {
        return tiled(in_plane(interpolate(halves[at.triangle], at.weights)));
      });
  if (in_disk) canvas.ring(panel.centre(), viewport.pixels_per_unit(), 2, kFaintInk);
}

}  // namespace conformesh::drawing

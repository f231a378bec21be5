#include "preview/lit_surface.hpp"

#include <algorithm>

namespace conformesh::drawing {
namespace {

constexpr std::size_t kViewSamples = 10'000;
constexpr Vec3 kKeyLight{-0.48, 0.6, 0.64};
constexpr Vec3 kFillLight{0.8, 0, 0.6};

/// The number of grid cells that the points cover when seen along a direction.
double silhouette(const std::vector<Point>& points, Vec3 direction, double cell) {
  const Frame frame = frame_around(normalized(direction));
  std::vector<std::pair<long, long>> cells;
  for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / kViewSamples) {
    const Vec2 p = frame.project(as_vector(points[i]) - as_vector(points[0])) / cell;
    cells.emplace_back(std::lround(p.x), std::lround(p.y));
  }
  std::sort(cells.begin(), cells.end());
  return static_cast<double>(std::unique(cells.begin(), cells.end()) - cells.begin());
}

/// Of the coordinate axes and the diagonals between them, the one with the largest silhouette.
/// Scans are usually stored upright and facing z, so z and then y win a near tie.
Vec3 widest_side(const std::vector<Point>& points, double area) {
  constexpr std::array<Vec3, 7> kOthers{
      {{1, 0, 0}, {1, 0, 1}, {-1, 0, 1}, {0, 1, 1}, {0, -1, 1}, {1, 1, 0}, {1, -1, 0}}};
  const double cell =
      2 * std::sqrt(area / static_cast<double>(lesser(points.size(), kViewSamples)));
  Vec3 best{0, 0, 1};
  double largest = 1.2 * silhouette(points, best, cell);
  const auto consider = [&](Vec3 direction, double favour) {
    const double shown = favour * silhouette(points, direction, cell);
    if (shown > largest) best = direction;
    largest = greater(largest, shown);
  };
  consider({0, -1, 0}, 1.1);
  for (const Vec3 direction : kOthers) consider(direction, 1);
  return best;
}

/// An open surface is seen along its mean normal and a closed one from its widest side, each
/// turned a little to show depth.
Frame choose_view(const std::vector<Point>& points, const Triangles& triangles) {
  Vec3 mean_normal{};
  double area = 0;
  for (std::size_t t = 0; t < triangles.count(); ++t) {
    const Vec3 normal = normal_of(triangles.at(points, t));
    mean_normal += normal;
    area += norm(normal);
  }
  const bool open = norm(mean_normal) > 0.25 * area;
  const Vec3 front = normalized(open ? mean_normal : widest_side(points, area / 2));
  const Frame straight =
      upright_frame(front, std::abs(front.y) < 0.8 ? Vec3{0, 1, 0} : Vec3{0, 0, 1});
  return upright_frame(front + 0.3 * straight.u + (open ? 0.05 : 0.25) * straight.v, straight.v);
}

}  // namespace

double diffuse_light(Vec3 normal) {
  return 0.36 + 0.46 * greater(dot(normal, kKeyLight), 0.0) +
         0.14 * greater(dot(normal, kFillLight), 0.0) + 0.22 * std::abs(normal.z);
}

LitSurface::LitSurface(const std::vector<Point>& points, const Triangles& triangles)
    : points_(points),
      triangles_(triangles),
      view_(choose_view(points, triangles)),
      normals_(points.size(), Vec3{}) {
  for (std::size_t t = 0; t < triangles.count(); ++t) {
    const Vec3 normal = in_frame(view_, normal_of(triangles.at(points, t)));
    for (const std::int32_t vertex : triangles.vertices(t)) normals_[vertex] += normal;
  }
  for (Vec3& normal : normals_) normal = normalized(normal);
}

Colour LitSurface::light(Colour paint, const Fragment& fragment) const {
  const auto [a, b, c] = triangles_.vertices(fragment.triangle);
  Vec3 normal = normalized(interpolate({normals_[a], normals_[b], normals_[c]}, fragment.weights));
  if (fragment.from_behind) normal = -normal;
  const double gloss = greater(dot(normal, normalized(kKeyLight + Vec3{0, 0, 1})), 0.0);
  return mix(diffuse_light(normal) * paint, kWhite, 0.25 * std::pow(gloss, 40));
}

void LitSurface::draw(Canvas& canvas, Panel panel,
                      const std::function<Colour(const Fragment&)>& paint) const {
  Box box;
  for (const Point& p : points_) box.add(in_frame(view_, as_vector(p)));
  draw_triangles(
      canvas, Viewport(panel, box), triangles_.count(), [&](std::size_t t) { return triangle(t); },
      [&](const Fragment& fragment) { return light(paint(fragment), fragment); });
}

}  // namespace conformesh::drawing

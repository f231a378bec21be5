#include "registration/fixtures.hpp"

#include <algorithm>
#include <random>

#include "conformesh/sample.hpp"
#include "device/backends.hpp"

namespace conformesh {

std::vector<Vec2> sample_sheet(const Sheet& sheet, int count, unsigned seed) {
  const double spacing = std::sqrt(sheet.width * sheet.height / count);
  const int columns = static_cast<int>(sheet.width / spacing);
  const int rows = static_cast<int>(sheet.height / spacing);
  std::mt19937 random(seed);
  const auto share = [&](int i, int last) {
    const double jitter = 0.7 * (static_cast<double>(random()) / std::mt19937::max() - 0.5);
    return (i == 0 || i == last ? i : i + jitter) / last;
  };
  std::vector<Vec2> points = sheet.landmarks;
  for (int row = 0; row <= rows; ++row) {
    for (int column = 0; column <= columns; ++column) {
      const Vec2 p{sheet.width * share(column, columns), sheet.height * share(row, rows)};
      const auto crowds = [&](Vec2 landmark) { return norm(landmark - p) < 0.3 * spacing; };
      if (std::none_of(sheet.landmarks.begin(), sheet.landmarks.end(), crowds)) points.push_back(p);
    }
  }
  return points;
}

FlattenedCloud flat_sheet(const Sheet& sheet, int count, unsigned seed) {
  FlattenedCloud cloud{.name = "sheet", .modulus = sheet.height / sheet.width, .normal = {0, 0, 1}};
  for (const Vec2 p : sample_sheet(sheet, count, seed)) {
    const auto vertex = static_cast<Index>(cloud.points.size());
    cloud.points.push_back({p.x, p.y, 0});
    cloud.map.push_back({p.x / sheet.width, p.y / sheet.width, 0});
    cloud.source_index.push_back(vertex);
    if (vertex < std::ssize(sheet.landmarks)) cloud.landmarks.push_back(vertex);
    if (p.x == 0 || p.y == 0 || p.x == sheet.width || p.y == sheet.height) {
      cloud.boundary.push_back(vertex);
    }
  }
  return cloud;
}

Registration register_flattened(const FlattenedCloud& source, const FlattenedCloud& target,
                                const RegistrationOptions& options) {
  Registration result;
  run_job({}, Memory::host,
          [&](Job& job) { result = register_flattened(job, source, target, options); });
  return result;
}

Scan Scan::moved(const std::function<Point(Point)>& move) const {
  Scan scan = *this;
  for (std::vector<Point>* list : {&scan.points, &scan.landmarks, &scan.corners}) {
    for (Point& p : *list) p = move(p);
  }
  return scan;
}

Scan bent_sheet(const Sheet& sheet, int count, unsigned seed, double radius, double angle) {
  Scan scan;
  for (const Vec2 p : sample_sheet(sheet, count, seed)) scan.points.push_back({p.x, p.y, 0});
  for (const Vec2 p : sheet.landmarks) scan.landmarks.push_back({p.x, p.y, 0});
  scan.corners = {
      {0, 0, 0}, {sheet.width, 0, 0}, {sheet.width, sheet.height, 0}, {0, sheet.height, 0}};
  return scan.moved([&](Point p) {
    const Vec2 q = complex_product({p[0], p[1]}, {std::cos(angle), -std::sin(angle)});
    return Point{q.x, radius * std::sin(q.y / radius), radius * (std::cos(q.y / radius) - 1)};
  });
}

Scan sample_face(int count, int seed, int subject) {
  Scan scan{sample(Shape::face, count, seed, subject), face_landmarks(subject), {}};
  scan.points.insert(scan.points.end(), scan.landmarks.begin(), scan.landmarks.end());
  return scan;
}

Point turn_and_scale(Point p) {
  const Frame frame = frame_around(normalized({0.5, -0.6, -0.4}));
  const Vec3 q = 37 * (p[0] * frame.u + p[1] * frame.v + p[2] * frame.normal);
  return {q.x + 100, q.y - 20, q.z + 5};
}

}  // namespace conformesh

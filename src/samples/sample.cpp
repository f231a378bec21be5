// Every shape is drawn by rejection: a candidate from a simple parameter domain is kept with a
// probability proportional to the surface's area element there.
#include "conformesh/sample.hpp"

#include <fmt/core.h>

#include <optional>

#include "conformesh/error.hpp"
#include "samples/face.hpp"
#include "samples/random.hpp"

namespace conformesh {
namespace {

using samples::Face;
using samples::Random;
using Candidate = std::optional<Vec3>;

constexpr std::array<const char*, 7> kShapeNames{"sphere", "ellipsoid", "bumpy", "torus",
                                                 "genus2", "sheet",     "face"};

struct Field {
  double value = 0;
  Vec3 gradient{};
};

struct Wave {
  Vec3 frequency;
  double phase;
  double amplitude;
};

constexpr std::array<Wave, 5> kBumps{{{{3.1, 1.2, -0.9}, 0.4, 0.09},
                                      {{-1.4, 4.3, 1.7}, 1.9, 0.07},
                                      {{1.1, -2.2, 5.4}, -2.3, 0.06},
                                      {{6.3, -4.1, 2.2}, 0.9, 0.04},
                                      {{-3.4, -6.2, -5.5}, -1.1, 0.035}}};

Field bumps_at(Vec3 p) {
  Field sum;
  for (const Wave& wave : kBumps) {
    const Vec2 turn = samples::phasor(dot(wave.frequency, p) + wave.phase);
    sum.value += wave.amplitude * turn.y;
    sum.gradient += (wave.amplitude * turn.x) * wave.frequency;
  }
  return sum;
}

Candidate on_ellipsoid(Random& random) {
  constexpr Vec3 kAxes{1.5, 1, 0.7};
  const Vec3 d = random.on_sphere();
  const double element = norm(Vec3{d.x / kAxes.x, d.y / kAxes.y, d.z / kAxes.z});
  if (!random.chance(element * kAxes.z)) return {};
  return Vec3{kAxes.x * d.x, kAxes.y * d.y, kAxes.z * d.z};
}

// The radial graph r(d) has the area element r sqrt(r^2 + |grad r|^2).
Candidate on_bumpy(Random& random) {
  constexpr double kLargestElement = 1.6;
  const Vec3 d = random.on_sphere();
  const Field bumps = bumps_at(d);
  const double radius = 1 + bumps.value;
  const double element = radius * std::sqrt(square(radius) + norm2(cross(d, bumps.gradient)));
  if (!random.chance(element / kLargestElement)) return {};
  return radius * d;
}

Candidate on_torus(Random& random) {
  const Vec2 tube = random.on_circle();
  const double from_axis = 2 + tube.x;
  if (!random.chance(from_axis / 3)) return {};
  const Vec2 around = random.on_circle();
  return Vec3{from_axis * around.x, from_axis * around.y, tube.y};
}

// (a^-4 + b^-4)^(-1/4), a soft minimum of the distances to two unit circles that nearly touch.
Field distance_to_rings(Vec3 p) {
  Field sum;
  for (const double centre : {-1.1, 1.1}) {
    const Vec2 radial{p.x - centre, p.y};
    const Vec2 outside = (1 - 1 / norm(radial)) * radial;
    const Vec3 offset{outside.x, outside.y, p.z};
    const double inverse = 1 / norm2(offset);
    sum.value += square(inverse);
    sum.gradient += (inverse * square(inverse)) * offset;
  }
  const double distance = 1 / std::sqrt(std::sqrt(sum.value));
  return {distance, (distance / sum.value) * sum.gradient};
}

// Keeps candidates in a thin shell about the level set and projects them onto it. Curvature adds
// volume on one side and takes it from the other, so the density is even to second order.
Candidate on_genus2(Random& random) {
  constexpr double kTube = 0.42;
  constexpr double kShell = 0.02;
  Vec3 p{2.6 * random.centred(), 1.5 * random.centred(), 0.55 * random.centred()};
  Field field = distance_to_rings(p);
  if (!(std::abs(field.value - kTube) < kShell * norm(field.gradient))) return {};
  for (int step = 0; step < 4; ++step) {
    p += ((kTube - field.value) / norm2(field.gradient)) * field.gradient;
    field = distance_to_rings(p);
  }
  return p;
}

bool keep_on_graph(Random& random, Vec2 gradient, double largest_element) {
  return random.chance(std::sqrt(1 + norm2(gradient)) / largest_element);
}

Candidate on_sheet(Random& random) {
  const Vec3 p{1.5 * random.centred(), random.centred(), 0};
  const Field bumps = bumps_at(p);
  if (!keep_on_graph(random, {bumps.gradient.x, bumps.gradient.y}, 1.35)) return {};
  return Vec3{p.x, p.y, bumps.value};
}

Candidate on_face(Random& random, const Face& face) {
  const Vec2 unit = random.in_disk();
  const Vec2 p{Face::kSemiAxes.x * unit.x, Face::kSemiAxes.y * unit.y};
  if (!keep_on_graph(random, face.gradient(p), 3)) return {};
  return face.at(p);
}

Candidate draw_candidate(Shape shape, Random& random, const Face& face) {
  switch (shape) {
    case Shape::sphere:
      return random.on_sphere();
    case Shape::ellipsoid:
      return on_ellipsoid(random);
    case Shape::bumpy:
      return on_bumpy(random);
    case Shape::torus:
      return on_torus(random);
    case Shape::genus2:
      return on_genus2(random);
    case Shape::sheet:
      return on_sheet(random);
    case Shape::face:
      return on_face(random, face);
  }
  throw InputError("the shape is not a value of conformesh::Shape");
}

}  // namespace

std::string to_string(Shape shape) { return kShapeNames.at(static_cast<std::size_t>(shape)); }

Shape parse_shape(const std::string& name) {
  std::string known;
  for (std::size_t i = 0; i < kShapeNames.size(); ++i) {
    if (name == kShapeNames[i]) return static_cast<Shape>(i);
    known += fmt::format("{}{}", i == 0 ? "" : ", ", kShapeNames[i]);
  }
  throw InputError(fmt::format("there is no shape '{}'; choose one of {}", name, known));
}

std::vector<Point> sample(Shape shape, std::size_t points, std::uint64_t seed, int subject) {
  if (points > kMaxPoints) {
    throw InputError(fmt::format("{} points are too many; the limit is {}", points, kMaxPoints));
  }
  const Face face(subject);
  Random random(seed);
  std::vector<Point> cloud;
  cloud.reserve(points);
  while (cloud.size() < points) {
    if (const Candidate p = draw_candidate(shape, random, face))
      cloud.push_back({p->x, p->y, p->z});
  }
  return cloud;
}

std::vector<Point> face_landmarks(int subject) {
  std::vector<Point> landmarks;
  for (const Vec3& p : Face(subject).landmarks()) landmarks.push_back({p.x, p.y, p.z});
  return landmarks;
}

}  // namespace conformesh

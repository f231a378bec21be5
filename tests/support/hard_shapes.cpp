#include "support/hard_shapes.hpp"

#include <functional>
#include <random>

#include "kernels/core/vec.hpp"

namespace conformesh {
namespace {

/// Uniform in [0, 1), the same on every platform.
class Uniform {
 public:
  explicit Uniform(unsigned seed) : engine_(seed) {}
  double operator()() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }

 private:
  std::mt19937_64 engine_;
};

struct Part {
  double area;
  std::function<Vec3(Uniform&)> draw;
};

Point as_point(Vec3 p) { return {p.x, p.y, p.z}; }

HardShape sample_parts(const std::vector<Part>& parts, int points, unsigned seed) {
  Uniform uniform(seed);
  HardShape shape;
  for (const Part& part : parts) shape.area += part.area;
  for (int i = 0; i < points; ++i) {
    double pick = uniform() * shape.area;
    std::size_t k = 0;
    for (; k + 1 < parts.size() && pick >= parts[k].area; ++k) pick -= parts[k].area;
    shape.points.push_back(as_point(parts[k].draw(uniform)));
  }
  return shape;
}

Vec3 around(Vec3 axis, double turns) {
  const Frame frame = frame_around(axis);
  return std::cos(2 * kPi * turns) * frame.u + std::sin(2 * kPi * turns) * frame.v;
}

Vec3 unit_vector_at(Vec3 axis, double height, Uniform& uniform) {
  return height * axis + std::sqrt(1 - square(height)) * around(axis, uniform());
}

void add_capped_tube(std::vector<Part>& parts, Vec3 start, Vec3 axis, double length) {
  parts.push_back({2 * kPi * length, [=](Uniform& uniform) {
                     const double along = length * uniform();
                     return start + along * axis + around(axis, uniform());
                   }});
  parts.push_back({2 * kPi, [=](Uniform& uniform) {
                     return start + length * axis + unit_vector_at(axis, uniform(), uniform);
                   }});
}

/// Draws an angle on a torus's tube, in [-range, range] from the outer equator, uniformly by area.
double tube_angle(double major, double minor, double range, Uniform& uniform) {
  while (true) {
    const double angle = range * (2 * uniform() - 1);
    if (uniform() * (major + minor) < major + minor * std::cos(angle)) return angle;
  }
}

/// Solves size = gap * spacing for a shape whose area depends on that size.
HardShape with_gap(double gap, const std::function<HardShape(double, int)>& make, int points) {
  double size = 0;
  for (int i = 0; i < 8; ++i) size = gap * std::sqrt(make(size, 0).area / points);
  return make(size, points);
}

double spheroid_area(double height) {
  double sum = 0;
  constexpr int kSteps = 100000;
  for (int i = 0; i < kSteps; ++i) {
    const double z = (i + 0.5) / kSteps;
    sum += std::sqrt(square(z) + square(height) * (1 - square(z)));
  }
  return 4 * kPi * sum / kSteps;
}

}  // namespace

HardShape capsule(double length, int points, unsigned seed) {
  std::vector<Part> parts;
  const Vec3 axis = normalized({1, 2, 3});
  add_capped_tube(parts, {0, 0, 0}, axis, length / 2);
  add_capped_tube(parts, {0, 0, 0}, -axis, length / 2);
  return sample_parts(parts, points, seed);
}

HardShape five_limbs(double limb_length, int points, unsigned seed) {
  constexpr double kBall = 4;
  const double root = std::sqrt(square(kBall) - 1);
  const std::vector<Vec3> axes{{0, 0, 1}, {1, 0, 0}, {-1, 0, 0}, {0, 0.6, -0.8}, {0, -0.6, -0.8}};
  std::vector<Part> parts;
  for (const Vec3 axis : axes) add_capped_tube(parts, root * axis, axis, limb_length);
  parts.push_back(
      {4 * kPi * square(kBall) - 5 * 2 * kPi * kBall * (kBall - root), [=](Uniform& uniform) {
         while (true) {
           const Vec3 p = kBall * unit_vector_at({0, 0, 1}, 2 * uniform() - 1, uniform);
           bool covered = false;
           for (const Vec3 axis : axes) covered |= dot(p, axis) > root;
           if (!covered) return p;
         }
       }});
  return sample_parts(parts, points, seed);
}

HardShape two_fingers(double gap, int points, unsigned seed) {
  const auto make = [&](double size, int count) {
    const double major = 1 + size / 2;
    std::vector<Part> parts;
    for (const double x : {-major, major}) add_capped_tube(parts, {x, 0, 0}, {0, 0, 1}, 6);
    parts.push_back(
        {2 * kPi * kPi * major, [=](Uniform& uniform) {
           const double angle = tube_angle(major, 1, kPi, uniform);
           const double radius = major + std::cos(angle);
           const double bend = kPi * uniform();
           return Vec3{radius * std::cos(bend), std::sin(angle), -radius * std::sin(bend)};
         }});
    return sample_parts(parts, count, seed);
  };
  return with_gap(gap, make, points);
}

HardShape thin_plate(double gap, int points, unsigned seed) {
  const auto make = [&](double size, int count) {
    const double half = size / 2;
    const Part faces{2 * kPi, [=](Uniform& uniform) {
                       const double radius = std::sqrt(uniform());
                       const Vec3 p = radius * around({0, 0, 1}, uniform());
                       return p + Vec3{0, 0, uniform() < 0.5 ? -half : half};
                     }};
    const Part rim{2 * kPi * half * (kPi + 2 * half), [=](Uniform& uniform) {
                     const double angle = tube_angle(1, half, kPi / 2, uniform);
                     return (1 + half * std::cos(angle)) * around({0, 0, 1}, uniform()) +
                            Vec3{0, 0, half * std::sin(angle)};
                   }};
    return sample_parts({faces, rim}, count, seed);
  };
  return with_gap(gap, make, points);
}

HardShape spheroid(double height, double density_step, int points, unsigned seed) {
  Uniform uniform(seed);
  HardShape shape{{}, spheroid_area(height)};
  while (std::ssize(shape.points) < points) {
    const Vec3 p = unit_vector_at({0, 0, 1}, 2 * uniform() - 1, uniform);
    const double stretch = norm(Vec3{height * p.x, height * p.y, p.z}) / greater(1.0, height);
    if (uniform() * (p.z < 0 ? density_step : 1) < stretch) {
      shape.points.push_back({p.x, p.y, height * p.z});
    }
  }
  return shape;
}

HardShape spheroid_in_rings(double height, int rings, double ratio, unsigned seed) {
  Uniform uniform(seed);
  HardShape shape{{}, spheroid_area(height)};
  for (int ring = 0; ring < rings; ++ring) {
    const double polar = kPi * (ring + 0.5) / rings;
    const double apart = kPi / rings * std::hypot(std::cos(polar), height * std::sin(polar));
    const auto count = static_cast<int>(2 * kPi * std::sin(polar) * ratio / apart);
    const double phase = uniform();
    for (int i = 0; i < count; ++i) {
      shape.points.push_back(as_point(std::sin(polar) * around({0, 0, 1}, (i + phase) / count) +
                                      Vec3{0, 0, height * std::cos(polar)}));
    }
  }
  return shape;
}

HardShape grid_cube(int cells) {
  HardShape shape{{}, 6};
  for (int x = 0; x <= cells; ++x) {
    for (int y = 0; y <= cells; ++y) {
      const bool on_side = x % cells == 0 || y % cells == 0;
      for (int z = 0; z <= cells; z += on_side ? 1 : cells) {
        shape.points.push_back(as_point(Vec3{1.0 * x, 1.0 * y, 1.0 * z} / cells));
      }
    }
  }
  return shape;
}

HardShape random_cube(int points, unsigned seed) {
  const Part sides{6, [](Uniform& uniform) {
                     Point p{uniform(), uniform(), uniform()};
                     double& fixed = p[static_cast<int>(3 * uniform())];
                     fixed = std::round(fixed);
                     return Vec3{p[0], p[1], p[2]};
                   }};
  return sample_parts({sides}, points, seed);
}

}  // namespace conformesh

// Randomness and waves from correctly rounded operations alone. The standard distributions and
// the C library's sine differ between platforms, so samples use neither.
#pragma once

#include <cmath>
#include <cstdint>

#include "kernels/core/vec.hpp"

namespace conformesh::samples {

/// SplitMix64 (Steele, Lea and Flood 2014).
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) { state_ = bits(); }

  /// In [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

  /// In [-1, 1).
  double centred() { return 2 * uniform() - 1; }

  bool chance(double probability) { return uniform() < probability; }

  Vec2 in_disk() {
    while (true) {
      const Vec2 p{centred(), centred()};
      if (norm2(p) < 1 && norm2(p) > 0) return p;
    }
  }

  Vec2 on_circle() {
    const Vec2 p = in_disk();
    return p / norm(p);
  }

  /// Marsaglia 1972.
  Vec3 on_sphere() {
    const Vec2 p = in_disk();
    const double scale = 2 * std::sqrt(1 - norm2(p));
    return {scale * p.x, scale * p.y, 1 - 2 * norm2(p)};
  }

 private:
  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  std::uint64_t state_;
};

/// (cos, sin) of an angle below 20 or so, to about 1e-9: Taylor series at a 32nd of the angle,
/// squared five times.
inline Vec2 phasor(double angle) {
  const double x = angle / 32;
  const double s = x * x;
  const double cosine =
      1 + s * (-1.0 / 2 + s * (1.0 / 24 + s * (-1.0 / 720 + s * (1.0 / 40320 - s / 3628800))));
  const double sine =
      x * (1 + s * (-1.0 / 6 + s * (1.0 / 120 + s * (-1.0 / 5040 + s * (1.0 / 362880)))));
  Vec2 z{cosine, sine};
  for (int doubling = 0; doubling < 5; ++doubling) z = complex_product(z, z);
  return z;
}

}  // namespace conformesh::samples

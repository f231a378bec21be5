// Clouds whose Teichmüller distance is known, and warps of faces.
#pragma once

#include <string>

#include "kernels/core/vec.hpp"
#include "pipeline/registration.hpp"

namespace conformesh {

inline constexpr double kStretchDistance = 0.2027325541;  // ln(1.5) / 2
inline constexpr double kSlitDistance = 0.2350018146;     // ln(1.6) / 2

/// A rectangle with its landmarks.
struct Sheet {
  double width, height;
  std::vector<Vec2> landmarks;
};

/// The two ends of the map of distance kSlitDistance, which stretches a flat metric with two cone
/// points; they follow from elliptic integrals.
inline const Sheet kSlitSource{1, 1, {{0.3, 0.5}, {0.7, 0.5}}};
inline const Sheet kSlitTarget{1, 1.0562185, {{0.4248723, 0.52810925}, {0.5751277, 0.52810925}}};

/// About `count` points of a jittered grid with an exact outline. The landmarks come first.
std::vector<Vec2> sample_sheet(const Sheet& sheet, int count, unsigned seed);

/// The sample as its own conformal map.
FlattenedCloud flat_sheet(const Sheet& sheet, int count, unsigned seed);

/// The same job on the default back end.
Registration register_flattened(const FlattenedCloud& source, const FlattenedCloud& target,
                                const RegistrationOptions& options);

/// A LandmarkedCloud that owns its points.
struct Scan {
  std::vector<Point> points, landmarks, corners;

  operator LandmarkedCloud() const { return {points, landmarks, corners}; }
  Scan moved(const std::function<Point(Point)>& move) const;
};

/// The sample with its corners, rolled without stretching around an axis at `angle` to the x axis.
Scan bent_sheet(const Sheet& sheet, int count, unsigned seed, double radius, double angle);

/// A sample face that holds its six landmarks as points.
Scan sample_face(int count, int seed, int subject = 0);

/// A similarity that is far from the identity.
Point turn_and_scale(Point p);

/// The message of the error that `work` throws; empty if there is none.
template <class Expected>
std::string message_of(FunctionRef<void()> work) {
  try {
    work();
  } catch (const Expected& error) {
    return error.what();
  }
  return {};
}

#define EXPECT_REFUSED(Expected, call, words) \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, message_of<Expected>([&] { call; }))

}  // namespace conformesh

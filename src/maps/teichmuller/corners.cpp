// A map onto the disk is unique up to a Möbius transformation and, as bare points have no front
// side, a reflection. The landmarks settle both: each cloud's are centred, and the target's are
// turned onto the source's. Four equally spaced boundary points then become the corners of a
// square. All this is conformally invariant, so conformally equivalent clouds get equal squares.
#include "maps/teichmuller/corners.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "conformesh/error.hpp"
#include "maps/teichmuller/linear_beltrami.hpp"
#include "maps/teichmuller/orientation.hpp"

namespace conformesh {
namespace {

/// Beyond this, the map onto the half-plane overflows.
constexpr double kLongestRectangle = 50;

Vec2 landmark_in_map(const FlattenedCloud& cloud, int j) {
  const Point& p = cloud.map[cloud.landmarks[j]];
  return {p[0], p[1]};
}

bool is_boundary_landmark(const FlattenedCloud& cloud, int j) {
  return std::binary_search(cloud.boundary.begin(), cloud.boundary.end(), cloud.landmarks[j]);
}

double argument_of(Vec2 z) { return std::atan2(z.y, z.x); }
Vec2 turn_by(double angle) { return {std::cos(angle), std::sin(angle)}; }

/// Some landmarks of a cloud, moved so that their mean is 0.
struct CentredLandmarks {
  Vec2 centre{0, 0};
  std::vector<Vec2> points;
};

/// Newton's method: near c = 0, recentring moves z by conj(c) z^2 - c.
CentredLandmarks centre_landmarks(const FlattenedCloud& cloud, const std::vector<int>& which,
                                  bool mirror) {
  CentredLandmarks centred;
  const auto count = static_cast<double>(which.size());
  for (int step = 0; step < 100 && count >= 2; ++step) {
    centred.points.clear();
    Vec2 mean{0, 0}, mean_square{0, 0};
    for (const int j : which) {
      Vec2 z = landmark_in_map(cloud, j);
      if (is_boundary_landmark(cloud, j)) z = z / norm(z);
      z = recentred_in_disk(mirror ? conjugate(z) : z, centred.centre);
      centred.points.push_back(z);
      mean += z / count;
      mean_square += complex_product(z, z) / count;
    }
    if (norm(mean) < 1e-14 / (1 - norm2(centred.centre)) && norm(centred.centre) < 0.9999) {
      return centred;
    }
    const Vec2 shift = (mean + complex_product(mean_square, conjugate(mean))) /
                       std::max(1 - norm2(mean_square), 1e-6);
    centred.centre = recentred_in_disk(shift / std::max(1.0, 2 * norm(shift)), -centred.centre);
  }
  throw InputError(fmt::format(
      "the landmarks of {} do not determine corners: that takes two or more, away from the "
      "boundary; add landmarks, or give --corners",
      cloud.name));
}

/// Four of the landmarks on the boundary, evenly spread and counter-clockwise; none if too few.
std::vector<int> corner_landmarks(const FlattenedCloud& cloud, std::vector<int> which) {
  std::erase_if(which, [&](int j) { return !is_boundary_landmark(cloud, j); });
  if (which.size() < 4) return {};
  const auto angle = [&](int j) { return argument_of(landmark_in_map(cloud, j)); };
  const int first = which[0];
  std::sort(which.begin(), which.end(), [&](int i, int j) { return angle(i) < angle(j); });
  std::rotate(which.begin(), std::find(which.begin(), which.end(), first), which.end());
  // The choice must not depend on the side from which the disk is seen.
  const bool reverse = which[1] > which.back();
  if (reverse) std::reverse(which.begin() + 1, which.end());
  std::vector<int> corners(4);
  for (std::size_t k = 0; k < 4; ++k) corners[k] = which[k * which.size() / 4];
  if (reverse) std::swap(corners[1], corners[3]);
  return corners;
}

/// Centring four boundary points makes them two opposite pairs.
RectangleChart chart_through(const FlattenedCloud& cloud, const std::vector<int>& corners,
                             bool mirror) {
  const auto [centre, z] = centre_landmarks(cloud, corners, mirror);
  if (cross(z[0], z[1]) <= 0 || norm(z[0] + z[2]) > 1e-6) {
    throw InputError(fmt::format(
        "the landmarks on the boundary of {} are not in the order of their partners; check that "
        "both lists name the same features in the same order",
        cloud.name));
  }
  const Vec2 right_side = turn_by(argument_of(z[1] + z[2]));
  return {mirror, centre, conjugate(right_side), argument_of(complex_quotient(z[2], right_side))};
}

std::pair<RectangleChart, RectangleChart> derive_charts(const FlattenedCloud& source,
                                                        const FlattenedCloud& target) {
  std::vector<int> usable(source.landmarks.size());
  std::iota(usable.begin(), usable.end(), 0);
  std::erase_if(usable, [&](int j) {
    return is_boundary_landmark(source, j) != is_boundary_landmark(target, j);
  });
  const CentredLandmarks a = centre_landmarks(source, usable, false);
  const bool mirror =
      is_seen_from_behind(source, target, a.points, centre_landmarks(target, usable, false).points);
  if (const std::vector<int> corners = corner_landmarks(source, usable); !corners.empty()) {
    return {chart_through(source, corners, false), chart_through(target, corners, mirror)};
  }

  const CentredLandmarks b = centre_landmarks(target, usable, mirror);
  const Vec2 onto_source = turn_by(argument_of(fit_landmarks(a.points, b.points).turn));
  // The sides follow the principal axes of the mean landmarks, which for a symmetric face are its
  // own. The unequal weights break the tie of a layout that has no such axes.
  Vec2 axis_squared{0, 0};
  for (std::size_t j = 0; j < usable.size(); ++j) {
    const Vec2 mean = a.points[j] + complex_product(onto_source, b.points[j]);
    axis_squared += (1 + 0.01 / static_cast<double>(1 + j)) * complex_product(mean, mean);
  }
  const Vec2 upright = turn_by((kPi - argument_of(axis_squared)) / 2);
  return {{false, a.centre, upright, kPi / 4},
          {mirror, b.centre, complex_product(upright, onto_source), kPi / 4}};
}

/// The landmarks in a rectangle, as shares of its sides.
std::vector<Vec2> landmark_shares(const FlattenedCloud& cloud) {
  std::vector<Vec2> shares;
  for (int j = 0; j < std::ssize(cloud.landmarks); ++j) {
    const Vec2 z = landmark_in_map(cloud, j);
    shares.push_back({z.x, z.y / cloud.modulus});
  }
  return shares;
}

std::pair<RectangleChart, RectangleChart> charts_of(Job& job, const FlattenedCloud& source,
                                                    const FlattenedCloud& target) {
  if ((source.modulus > 0) != (target.modulus > 0)) {
    throw InputError(fmt::format("only one of {} and {} has corners; give them for both or neither",
                                 source.name, target.name));
  }
  if (source.modulus == 0) return derive_charts(source, target);
  check_against_corners(job, source, target, landmark_shares(source), landmark_shares(target));
  return {RectangleChart(source.modulus), RectangleChart(target.modulus)};
}

void move_vertex_to(Vec2 corner, const FlattenedCloud& cloud, const MarkedRectangle& rectangle,
                    std::vector<Vec2>& points) {
  Index nearest = kNone;
  for (const Index vertex : cloud.boundary) {
    if (points[vertex] == corner) return;
    const bool taken = std::popcount<unsigned>(rectangle.sides_of(points[vertex])) == 2 ||
                       std::count(cloud.landmarks.begin(), cloud.landmarks.end(), vertex) > 0;
    if (taken) continue;
    if (nearest == kNone || norm2(points[vertex] - corner) < norm2(points[nearest] - corner)) {
      nearest = vertex;
    }
  }
  if (nearest == kNone) {
    throw ComputeError(fmt::format(
        "the boundary of {} has too few points for four corners; crop it to an open patch",
        cloud.name));
  }
  points[nearest] = corner;
}

}  // namespace

RectanglePair pair_rectangles(Job& job, const FlattenedCloud& source,
                              const FlattenedCloud& target) {
  const auto [from, to] = charts_of(job, source, target);
  for (const double height : {from.height(), to.height()}) {
    if (std::max(height, 1 / height) <= kLongestRectangle) continue;
    throw ComputeError(fmt::format(
        "the corners make a rectangle over {} times as long as wide; give --corners that are "
        "spread more evenly",
        kLongestRectangle));
  }
  RectanglePair pair{from, to, {{from.height(), {}}, {to.height(), {}}}, {}};
  for (int j = 0; j < std::ssize(source.landmarks); ++j) {
    const Vec2 p = from(landmark_in_map(source, j), is_boundary_landmark(source, j));
    const Vec2 q = to(landmark_in_map(target, j), is_boundary_landmark(target, j));
    const int sides = pair.matching.source.sides_of(p);
    if (sides != pair.matching.target.sides_of(q)) {
      job.warn(fmt::format(
          "landmark {} is left out: it is on the boundary of {}, and its partner is not on the "
          "same side of the other cloud's; move it inward, or crop less",
          j + 1, (sides != 0 ? source : target).name));
    } else if (std::popcount<unsigned>(sides) < 2) {
      pair.matching.source.landmarks.push_back(p);
      pair.matching.target.landmarks.push_back(q);
      pair.matched.push_back(j);
    }
  }
  return pair;
}

RectangleSample sample_rectangle(Job& job, const FlattenedCloud& cloud, const RectangleChart& chart,
                                 const std::vector<int>& matched) {
  const Stage stage(job, "rectangles");
  Device& device = job.device();
  RectangleSample sample;
  sample.points.reserve(cloud.map.size());
  for (const Point& p : cloud.map) sample.points.push_back({p[0], p[1]});
  std::vector<std::uint8_t> on_boundary(cloud.map.size());
  for (const Index vertex : cloud.boundary) on_boundary[vertex] = 1;
  const Mirror points(device, sample.points);
  launch(device, std::ssize(on_boundary),
         kernels::ApplyRectangleChart{chart, Mirror(device, on_boundary), points});
  points.write_back();

  const double height = chart.height();
  for (const Vec2 corner : {Vec2{0, 0}, Vec2{1, 0}, Vec2{1, height}, Vec2{0, height}}) {
    move_vertex_to(corner, cloud, {height, {}}, sample.points);
  }
  sample.mesh = planar_mesh(job, sample.points);
  for (const int j : matched) sample.landmarks.push_back(cloud.landmarks[j]);
  return sample;
}

}  // namespace conformesh

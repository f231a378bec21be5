// The Delaunay faces of unit vectors are their convex hull. Rounded vectors are not exactly on the
// sphere, and a hull would lose some of them. So points are located by their direction from an eye
// inside, and no flip may fold a face as that eye sees it: every point becomes a vertex.
#include <algorithm>
#include <array>

#include "conformesh/error.hpp"
#include "meshing/delaunay.hpp"
#include "meshing/insertion.hpp"
#include "meshing/predicates.hpp"

namespace conformesh {
namespace {

constexpr double kCoincidentOnSphere = 1e-14;

struct SphereGeometry {
  std::vector<Vec3>& image;
  Vec3 eye;

  static bool is_infinite(Index) { return false; }
  int side(Index a, Index b, Index p) const { return -orient3d(image[p], image[a], image[b], eye); }
  bool should_flip(Index a, Index b, Index p, Index d) const {
    return in_circle_on_sphere(image[a], image[b], image[p], image[d]) && side(d, b, p) > 0 &&
           side(p, a, d) > 0;
  }
};

template <class Score>
Index best_vector(const std::vector<Vec3>& image, const Score& score) {
  Index best = 0;
  double best_score = score(image[0]);
  for (Index v = 1; v < std::ssize(image); ++v) {
    const double value = score(image[v]);
    if (value <= best_score) continue;
    best = v;
    best_score = value;
  }
  return best;
}

/// A large tetrahedron whose first three corners are an outward face.
std::array<Index, 4> first_tetrahedron(const std::vector<Vec3>& image) {
  const Vec3 a = image[0];
  Index b = best_vector(image, [&](Vec3 p) { return norm2(p - a); });
  Index c = best_vector(image, [&](Vec3 p) { return norm2(area_normal(a, image[b], p)); });
  const Vec3 normal = area_normal(a, image[b], image[c]);
  const Index d = best_vector(image, [&](Vec3 p) { return std::fabs(dot(normal, p - a)); });
  if (orient3d(a, image[b], image[c], image[d]) > 0) std::swap(b, c);
  return {0, b, c, d};
}

class SphericalInsertion {
 public:
  SphericalInsertion(std::vector<Vec3>& image, std::array<Index, 4> t)
      : sphere_{image, (image[t[0]] + image[t[1]] + image[t[2]] + image[t[3]]) / 4},
        insertion_(sphere_, t[0], t[1], t[2], t[3], static_cast<Index>(image.size())),
        inserted_(image.size()) {
    for (const Index v : t) inserted_[v] = true;
    if (face_not_around(sphere_.eye) != kNone) {
      throw ComputeError("the map has collapsed onto one circle of the sphere; try another method");
    }
  }

  /// Adds the outermost vectors until the faces enclose the centre, and moves the eye there.
  void surround_centre() {
    constexpr int kMostSteps = 100;
    const std::vector<Vec3>& image = sphere_.image;
    for (int step = 0; step < kMostSteps; ++step) {
      const Index h = face_not_around({0, 0, 0});
      if (h == kNone) {
        sphere_.eye = {0, 0, 0};
        return;
      }
      const Vec3 normal =
          area_normal(image[mesh().tail(h)], image[mesh().head(h)], image[mesh().apex(h)]);
      const Index outermost = best_vector(image, [&](Vec3 p) { return dot(normal, p); });
      if (inserted_[outermost] || dot(normal, image[outermost]) <= 0) return;
      add(outermost);
    }
  }

  void add(Index v) {
    if (inserted_[v]) return;
    inserted_[v] = true;
    auto place = insertion_.locate(v);
    for (std::uint32_t attempt = 0; place.zeros == 2 || touches_corner(v, place.edge); ++attempt) {
      nudge(v, attempt);
      place = insertion_.locate(v);
    }
    insertion_.insert(v, place);
  }

  Mesh& mesh() { return insertion_.mesh(); }

 private:
  /// A half-edge of a face that does not have `point` strictly behind it, or kNone.
  Index face_not_around(Vec3 point) {
    const std::vector<Vec3>& image = sphere_.image;
    const std::vector<Index>& corners = mesh().corners;
    for (Index h = 0; h < std::ssize(corners); h += 3) {
      if (orient3d(image[corners[h]], image[corners[h + 1]], image[corners[h + 2]], point) >= 0) {
        return h;
      }
    }
    return kNone;
  }

  bool touches_corner(Index v, Index h) {
    const auto touches = [&](Index corner) {
      return norm2(sphere_.image[corner] - sphere_.image[v]) < square(kCoincidentOnSphere);
    };
    return touches(mesh().tail(h)) || touches(mesh().head(h)) || touches(mesh().apex(h));
  }

  /// A repeatable step that lengthens with each attempt, so that any number of copies find room.
  void nudge(Index v, std::uint32_t attempt) {
    const std::uint32_t bits = scramble(scramble(v) + attempt);
    const double angle = 2 * kPi * 0x1p-32 * bits;
    const double length =
        10 * kCoincidentOnSphere * std::pow(1.5, attempt) * std::sqrt(0x1p-32 * scramble(bits));
    Vec3& p = sphere_.image[v];
    const Frame frame = frame_around(p);
    p = normalized(p + length * (std::cos(angle) * frame.u + std::sin(angle) * frame.v));
  }

  SphereGeometry sphere_;
  Insertion<SphereGeometry> insertion_;
  std::vector<bool> inserted_;
};

std::vector<Index> insertion_order_on_sphere(const std::vector<Vec3>& image) {
  std::vector<Vec2> chart(image.size());
  std::transform(image.begin(), image.end(), chart.begin(), [](Vec3 p) {
    return Vec2{p.x, p.y} / greater(square(p.x) + square(p.y) + square(p.z + 1), 1e-100);
  });
  return insertion_order(chart);
}

}  // namespace

Triangulation spherical_delaunay(Job& job, std::vector<Vec3>& image) {
  if (image.size() < 4) throw ComputeError("a closed surface needs at least 4 points");
  if (!std::all_of(image.begin(), image.end(),
                   [](Vec3 p) { return std::fabs(norm2(p) - 1) < 1e-3; })) {
    throw ComputeError("the map has left the unit sphere; try another method");
  }
  SphericalInsertion insertion(image, first_tetrahedron(image));
  insertion.surround_centre();
  const std::vector<Index> order = insertion_order_on_sphere(image);
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i % 4096 == 0) job.poll();
    insertion.add(order[i]);
  }
  return {std::move(insertion.mesh().corners), std::move(insertion.mesh().twins)};
}

}  // namespace conformesh

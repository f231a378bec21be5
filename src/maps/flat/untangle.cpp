// Each patch minimises the distortion energy of Garanzha et al. (2021), "Foldover-free maps in 50
// lines of code", one vertex at a time. With J a face's Jacobian at the local scale and D = det J,
//
//   (|J|^2 + lambda (D^2 + 1)) / chi(D),   chi(D) = (D + sqrt(epsilon^2 + D^2)) / 2.
//
// As epsilon falls, chi turns from a penalty on folded faces into a barrier.
#include "maps/flat/untangle.hpp"

#include <algorithm>
#include <array>

#include "kernels/flat/faces.hpp"
#include "maps/flat/conformal_energy.hpp"
#include "maps/flat/cutting.hpp"
#include "meshing/editing.hpp"
#include "meshing/flips.hpp"

namespace conformesh {
namespace {

constexpr double kAreaWeight = 0.2;
/// Larger tangles are failures of the map itself, and moving single vertices does not undo them.
constexpr std::size_t kLargestTangle = 20000;

/// A face as one of its corners sees it: the other two, and the gradients of their hat functions.
struct TangleCorner {
  Index b, c;
  Vec2 to_b, to_c;
};

/// The energy around a vertex, with its gradient and the convex part of its Hessian.
struct TangleEnergy {
  double value = 0;
  Vec2 gradient{0, 0};
  double xx = 0, xy = 0, yy = 0;

  void add(const TangleCorner& corner, Vec2 b, Vec2 c, double epsilon) {
    const Vec2 own = -(corner.to_b + corner.to_c);
    const Vec2 row_x = b.x * corner.to_b + c.x * corner.to_c;
    const Vec2 row_y = b.y * corner.to_b + c.y * corner.to_c;
    const double det = cross(row_x, row_y);
    const Vec2 d_det{cross(own, row_y), cross(row_x, own)};
    const double top = norm2(row_x) + norm2(row_y) + kAreaWeight * (det * det + 1);
    const Vec2 d_top = 2 * Vec2{dot(row_x, own), dot(row_y, own)} + 2 * kAreaWeight * det * d_det;
    const double root = std::sqrt(epsilon * epsilon + det * det);
    const double per_chi = det > 0 ? 2 / (det + root) : 2 * (root - det) / (epsilon * epsilon);

    value += per_chi * top;
    gradient += per_chi * (d_top - top / root * d_det);
    const Vec2 paired = (kAreaWeight + top / (root * root)) * d_det - d_top / root;
    xx += 2 * per_chi * (norm2(own) + paired.x * d_det.x);
    yy += 2 * per_chi * (norm2(own) + paired.y * d_det.y);
    xy += per_chi * (paired.x * d_det.y + paired.y * d_det.x);
  }

  Vec2 newton_step() const {
    return Vec2{xy * gradient.y - yy * gradient.x, xy * gradient.x - xx * gradient.y} /
           (xx * yy - xy * xy);
  }
};

/// Vertices that move together, each given by a half-edge out of it.
class Tangle {
 public:
  Tangle(const Mesh& mesh, const std::vector<Index>& outgoing, std::vector<Vec2>& image)
      : mesh_(mesh),
        image_(image),
        outgoing_(outgoing),
        vertices_(values_at(mesh.corners, outgoing)) {
    for (const Index h : outgoing)
      for_each_in_fan(mesh, h, [&](Index g) { faces_.push_back(g / 3); });
    std::sort(faces_.begin(), faces_.end());
    faces_.erase(std::unique(faces_.begin(), faces_.end()), faces_.end());
  }

  void relax(Job& job) {
    remember_if_best();
    descend(job);
    if (fewest_folds_ > 0) {
      unwind(job);
      descend(job);
    }
    for (Index k = 0; k < std::ssize(vertices_); ++k) image_[vertices_[k]] = best_[k];
  }

  /// For a patch without folds, which the barrier keeps so.
  void improve(Job& job) {
    constexpr int kRounds = 5;
    for (int sweep = 0; sweep < kRounds * kSweeps; ++sweep) {
      job.poll();
      if (sweep % kSweeps == 0) aim_at_current_scale();
      for (Index k = 0; k < std::ssize(vertices_); ++k) relax_vertex(k, 1e-12);
    }
  }

 private:
  static constexpr int kSweeps = 60;

  void descend(Job& job) {
    aim_at_current_scale();
    for (int sweep = 0; sweep < kSweeps && fewest_folds_ > 0; ++sweep) {
      job.poll();
      const double epsilon = 0.3 * std::pow(0.87, sweep);
      for (Index k = 0; k < std::ssize(vertices_); ++k) relax_vertex(k, epsilon);
      remember_if_best();
    }
  }

  /// A fan that winds twice is a local minimum of the energy. Convex combinations have none: this
  /// moves each inner vertex to the mean of its neighbours, weighted by inverse distance in space.
  void unwind(Job& job) {
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      job.poll();
      for (const Index h : outgoing_) {
        const Vec2 z = image_[mesh_.tail(h)];
        Vec2 pull{0, 0};
        double total = 0;
        bool is_inner = true;
        for_each_in_fan(mesh_, h, [&](Index g) {
          const double weight = 1 / edge_length(mesh_, g);
          pull += weight * (image_[mesh_.head(g)] - z);
          total += weight;
          is_inner = is_inner && mesh_.twins[g] != kNone;
        });
        if (is_inner) image_[mesh_.tail(h)] += pull / total;
      }
    }
    remember_if_best();
  }

  void remember_if_best() {
    const std::int64_t folds = count_folds();
    if (!best_.empty() && folds >= fewest_folds_) return;
    fewest_folds_ = folds;
    best_ = values_at(image_, vertices_);
  }

  void aim_at_current_scale() {
    fans_.clear();
    for (const Index h : outgoing_) {
      std::vector<TangleCorner>& fan = fans_.emplace_back();
      for_each_in_fan(mesh_, h, [&](Index g) { fan.push_back(corner_at(g)); });
    }
  }

  /// The map's scale around the tail of h, but enough to rise above rounding.
  double scale_at(Index h) const {
    double mapped = 0;
    double length = 0;
    for_each_in_fan(mesh_, h, [&](Index g) {
      const Vec2 z = image_[mesh_.tail(g)];
      mapped += norm(image_[mesh_.head(g)] - z) + norm(image_[mesh_.apex(g)] - z) + 1e-12 * norm(z);
      length += edge_length(mesh_, g) + edge_length(mesh_, previous_edge(g));
    });
    return mapped / length;
  }

  /// A face aims at its shape in space, fattened so that a sliver has some area to keep.
  TangleCorner corner_at(Index h) const {
    std::array<double, 3> side{};
    double scale = 0;
    for (Index k = 0, g = h; k < 3; ++k, g = next_edge(g)) {
      side[k] = edge_length(mesh_, g);
      scale += scale_at(g) / 3;
    }
    const double padding = 0.02 * (side[0] + side[1] + side[2]);
    for (double& length : side) length = scale * (length + padding);
    const double x = (square(side[0]) + square(side[2]) - square(side[1])) / (2 * side[0]);
    const double y = std::sqrt(square(side[2]) - x * x);
    return {mesh_.head(h), mesh_.apex(h), Vec2{1, -x / y} / side[0], {0, 1 / y}};
  }

  TangleEnergy energy_at(Index k, Vec2 z, double epsilon) const {
    TangleEnergy energy;
    for (const TangleCorner& corner : fans_[k]) {
      energy.add(corner, image_[corner.b] - z, image_[corner.c] - z, epsilon);
    }
    return energy;
  }

  void relax_vertex(Index k, double epsilon) {
    Vec2& z = image_[vertices_[k]];
    const TangleEnergy here = energy_at(k, z, epsilon);
    Vec2 step = here.newton_step();
    for (int halving = 0; halving < 8; ++halving, step = step / 2) {
      if (energy_at(k, z + step, epsilon).value < here.value) {
        z += step;
        return;
      }
    }
  }

  std::int64_t count_folds() const {
    return std::count_if(faces_.begin(), faces_.end(), [&](Index f) {
      return is_folded_or_flat(image_[mesh_.tail(3 * f)], image_[mesh_.head(3 * f)],
                               image_[mesh_.apex(3 * f)]);
    });
  }

  const Mesh& mesh_;
  std::vector<Vec2>& image_;
  const std::vector<Index>& outgoing_;
  std::vector<Index> vertices_;
  std::vector<std::vector<TangleCorner>> fans_;
  std::vector<Index> faces_;
  std::vector<Vec2> best_;
  std::int64_t fewest_folds_ = 0;
};

/// Appends to `found` a half-edge out of each neighbour of the tail of h that `claim` takes.
void claim_neighbours(const Mesh& mesh, Index h, FunctionRef<bool(Index)> claim,
                      std::vector<Index>& found) {
  for_each_in_fan(mesh, h, [&](Index g) {
    if (claim(mesh.head(g))) found.push_back(next_edge(g));
    if (claim(mesh.apex(g))) found.push_back(previous_edge(g));
  });
}

/// Every inner vertex at the mean of its neighbours. A hole is held open by a vertex of its own.
std::vector<Vec2> tutte_embedding(const Mesh& mesh, const Rim& rim,
                                  const std::vector<Pin>& outline) {
  std::vector<WeightedFace> faces;
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    faces.push_back({{mesh.tail(h), mesh.head(h), mesh.apex(h)}, {1, 1, 1}});
  }
  Index count = mesh.vertex_count();
  for (auto hole = rim.loops.begin() + 1; hole != rim.loops.end(); ++hole, ++count) {
    for (Index k = 0; k < std::ssize(*hole); ++k) {
      faces.push_back({{count, cyclic(*hole, k + 1), (*hole)[k]}, {1, 1, 1}});
    }
  }
  std::vector<Vec2> image = solve_conformal_energy(count, faces, {}, outline);
  image.resize(mesh.points.size());
  return image;
}

}  // namespace

std::vector<Index> folded_or_flat_faces(Device& device, const Mesh& mesh,
                                        const std::vector<Vec2>& image) {
  return suspect_edges(
      device, mesh.face_count(),
      kernels::FlagFoldedOrFlat{Mirror(device, mesh.corners), Mirror(device, image), {}});
}

void untangle(Job& job, const Mesh& mesh, const std::vector<Index>& folded, int rings,
              const std::vector<bool>& is_fixed, std::vector<Vec2>& image) {
  std::vector<std::uint8_t> is_near(mesh.points.size());
  const auto mark = [&](Index v) { return std::exchange(is_near[v], 1) == 0; };
  std::vector<Index> near;
  for (const Index f : folded) {
    for (Index h = 3 * f; h < 3 * f + 3; ++h) {
      if (mark(mesh.tail(h))) near.push_back(h);
    }
  }
  std::size_t next = 0;
  for (int ring = 0; ring < rings; ++ring) {
    for (const std::size_t end = near.size(); next < end; ++next) {
      claim_neighbours(mesh, near[next], mark, near);
    }
  }

  const auto take = [&](Index v) { return !is_fixed[v] && std::exchange(is_near[v], 0) == 1; };
  for (const Index seed : near) {
    if (!take(mesh.tail(seed))) continue;
    std::vector<Index> patch{seed};
    for (std::size_t k = 0; k < patch.size(); ++k) claim_neighbours(mesh, patch[k], take, patch);
    if (patch.size() <= kLargestTangle) Tangle(mesh, patch, image).relax(job);
  }
}

void restart_without_folds(Job& job, const Mesh& mesh, const Rim& rim, bool keep_outline,
                           std::vector<Vec2>& image) {
  const Loop& loop = rim.outer();
  const auto n = static_cast<Index>(loop.size());
  double perimeter = 0;
  for (Index k = 0; k < n; ++k) perimeter += norm(image[cyclic(loop, k + 1)] - image[loop[k]]);
  std::vector<Pin> outline;
  std::vector<Index> moving = outgoing_half_edges(mesh);
  for (Index k = 0; k < n; ++k) {
    const Vec2 on_circle = perimeter / (2 * kPi) * unit_vector_at(2 * kPi * k / n);
    outline.push_back({loop[k], keep_outline ? image[loop[k]] : on_circle});
    if (keep_outline) moving[loop[k]] = kNone;
  }
  std::erase(moving, kNone);
  image = tutte_embedding(mesh, rim, outline);
  Tangle(mesh, moving, image).improve(job);
}

}  // namespace conformesh

#pragma once

#include <optional>
#include <vector>

#include "conformesh/handles.hpp"
#include "kernels/handles/motion.hpp"

namespace conformesh::drawing {

/// The copies of a fundamental domain, the tile, that fill the plane or the Poincaré disk.
class Tiling {
 public:
  /// The tile is the parallelogram on 1 and tau.
  explicit Tiling(Vec2 tau) : tau_(tau) {}

  /// The tile is the Dirichlet domain about the origin.
  explicit Tiling(const std::vector<Generator>& generators);

  /// The copy of z in the tile.
  Vec2 reduce(Vec2 z) const;

  /// The Euclidean distance from a point of the tile to its edge.
  double to_edge(Vec2 z) const;

  /// The copy of z nearest to `anchor`, both being in the tile. Nothing if none is near.
  std::optional<Vec2> lift(Vec2 z, Vec2 anchor) const;

  /// (s, t) with z = s + t tau.
  Vec2 lattice_coordinates(Vec2 z) const { return {z.x - z.y * tau_.x / tau_.y, z.y / tau_.y}; }

 private:
  /// The tile lies outside this circle, and `across` takes it to the neighbour inside.
  struct Side {
    Motion across;
    Vec2 centre;
    double radius2;
  };

  Vec2 period(double s, double t) const { return Vec2{s, 0} + t * tau_; }

  Vec2 tau_{0, 1};
  std::vector<Side> sides_;  ///< None in the plane.
  double near_ = 0;  ///< As a pseudo-hyperbolic distance: closer than any two copies can be.
};

}  // namespace conformesh::drawing

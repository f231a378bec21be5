#pragma once

#include <span>

#include "meshing/stitch/evidence.hpp"

namespace conformesh {

/// Where some boundary half-edges lie and which way they face, by their position in the list.
class RimEdges {
 public:
  RimEdges(const Evidence& evidence, const Mesh& mesh, const std::vector<Index>& rim);

  std::vector<Vec3> middles;
  std::vector<Vec3> along;
  std::vector<Vec3> outward;  ///< Within the edge's face, and away from it.

  /// The positions of the nearest few others, nearest first.
  std::span<const Index> near(std::size_t i) const {
    return std::span(near_).subspan(kNeighbours * i, lesser(kNeighbours, middles.size() - 1));
  }

 private:
  static constexpr std::size_t kNeighbours = 12;
  std::vector<Index> near_;
};

}  // namespace conformesh

// Quad meshes and levels of detail (Choi, Ho and Lui 2016, sections 7.3 and 7.5).
//
// A regular grid is laid on the surface's conformal map and carried back, so its cells keep their
// angles. Closed surfaces of genus 0 or 1 and open ones of genus 0 have such grids; any other gives
// a ComputeError. The remaining errors are those of mesh(). See docs/remeshing.md.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "conformesh/io.hpp"
#include "conformesh/mesh.hpp"

namespace conformesh {

/// Give either `quads` or `level`.
struct RemeshOptions {
  std::optional<int> quads;  ///< About this many quads.
  /// Triangles on 10 * 4^(level + 3) + 2 vertices, or about as many if the surface is no sphere.
  /// Each level has all vertices of the one before.
  std::optional<int> level;
  bool all_levels = false;  ///< Return the levels 0 ... level.
  bool adaptive = false;    ///< Refine where the map shrinks the surface, as it does limbs.
};

/// A vertex as a weighted mean of three rows of the input.
struct Blend {
  std::array<std::int32_t, 3> rows;
  std::array<double, 3> weights;
};

struct Remeshed {
  Result mesh;                ///< Its source_index is the row of greatest weight.
  std::vector<Blend> blends;  ///< One for each vertex.
};

/// One mesh, or with `all_levels` one for each level, the coarsest first.
std::vector<Remeshed> remesh(PointsView points, const RemeshOptions& grid,
                             const Options& options = {});

/// The input's properties at the new vertices, for WriteOptions::extra. Colours and floating-point
/// properties are interpolated; other integers are labels, and come from the nearest row.
std::vector<Property> interpolate(const std::vector<Property>& properties,
                                  const std::vector<Blend>& blends);

}  // namespace conformesh

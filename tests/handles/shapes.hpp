// Meshes with handles whose conformal structure or symmetry is known, and measures of their maps.
#pragma once

#include "maps/handles/handle_map.hpp"

namespace conformesh {

/// The Bolza surface: the unit sphere covered twice, branched at the corners of an octahedron. It
/// has 16 * 4^level faces, for level >= 1.
Mesh bolza_mesh(int level);

/// A rounded plate with `columns` x `rows` square holes. Bars are `cells` grid cells thick.
Mesh plate_mesh(int columns, int rows, int cells);

struct MapMeasures {
  double mean_mu = 0;
  int folds = 0;
  double image_area = 0;  ///< In the target's metric.
  int non_delaunay = 0;   ///< Edges inside the fundamental domain that could and should flip.
};

/// From the corner images alone.
MapMeasures measure_map(const Mesh& mesh, const HandleMap& map);

/// The largest entry of [a1, b1] ... [ag, bg] minus the identity.
double commutator_residual(const std::vector<Generator>& generators);

}  // namespace conformesh

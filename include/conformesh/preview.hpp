// Pictures of results, drawn without a display or a GPU. Each function returns a PNG file's bytes,
// and throws InputError if the result has no faces or its arrays do not fit together.
#pragma once

#include <string>

#include "conformesh/mesh.hpp"

namespace conformesh {

struct DistanceTable;
struct Registration;

enum class Pattern {
  checkerboard,  ///< Drawn in the domain: its squares stay square where the map is conformal.
  edges,         ///< The faces' edges, for coarse or regular meshes.
};

/// The shaded surface, its image in the domain, and the histogram of the distortion.
std::string preview(const Result& result, Pattern pattern = Pattern::checkerboard);

/// The source and the target with a shared pattern, and the histogram of |mu|. `source` holds the
/// source's input rows, in host memory.
std::string preview(const Registration& registration, PointsView source);

/// The first two MDS coordinates, by label.
std::string preview(const DistanceTable& table);

}  // namespace conformesh

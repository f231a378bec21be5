#pragma once

#include "meshing/components.hpp"
#include "meshing/stitch/evidence.hpp"

namespace conformesh {

/// Puts each vertex without faces into the face that it disturbs least, the nearest first, and
/// notes its component. A closed component takes points within `max_distance` neighbourhood radii
/// of a vertex; an open one only those that lie over a face, unless the distance is unlimited.
void insert_stranded_points(const Evidence& evidence, Mesh& mesh, Components& components,
                            double max_distance);

}  // namespace conformesh

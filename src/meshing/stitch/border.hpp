#pragma once

#include "meshing/stitch/evidence.hpp"

namespace conformesh {

/// The faces that reach from the boundary into empty space, judged by the sampling beside them.
/// Removing them opens a narrow inlet, and parts two objects that a scan shows close together.
std::vector<Index> faces_beyond_border(const Evidence& evidence, const Mesh& mesh);

/// Paths of faces that no three stars name and that alone keep two long boundary loops apart. Such
/// a bridge rolls a narrow strip into a tube, beyond which a flat map would shrink to nothing.
std::vector<Index> faces_between_borders(const Evidence& evidence, const Mesh& mesh);

}  // namespace conformesh

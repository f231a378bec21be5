// Where two sheets touch, growth can cross from one to the other and carry on facing the wrong
// way. The part beyond then meets the rest along a seam that no face can close.
#pragma once

#include "meshing/stitch/evidence.hpp"
#include "meshing/stitch/front.hpp"

namespace conformesh {

/// The faces of a part that hangs on by less than its seam is long, or none.
std::vector<Index> find_twisted_part(const Evidence& evidence, const Front& front);

/// Cuts the part loose and reverses it, leaving gaps to be closed.
void turn_over(Mesh& mesh, const std::vector<Index>& part);

}  // namespace conformesh

// Where two sheets touch, growth can cross from one to the other and carry on facing the wrong
// way. The part beyond then meets the rest along a seam that no face can close.
#pragma once

#include "meshing/stitch/evidence.hpp"

namespace conformesh {

/// Finds such seams. Where a part hangs on by less than its seam is long, cuts it loose and turns
/// it over, leaving gaps to be closed. Returns whether it turned any.
bool turn_over_twisted_parts(const Evidence& evidence, Mesh& mesh);

}  // namespace conformesh

// Standard generators as users see them: matrices of SL(2, R) on the upper half plane, whose point
// w is (w - i) / (w + i) in the disk.
#pragma once

#include <vector>

#include "conformesh/handles.hpp"
#include "kernels/handles/motion.hpp"

namespace conformesh {

/// With a positive trace.
Generator to_generator(Motion motion);

/// Scales the matrix to determinant 1, which must be positive.
Motion to_motion(const Generator& generator);

/// How far the product of the commutators is from the identity.
double relator_error(const std::vector<Motion>& generators);

/// The user's generators as motions, in the orientation of a Marking. Throws InputError unless they
/// are standard generators of a closed hyperbolic surface of that genus.
std::vector<Motion> checked_generators(const std::vector<Generator>& generators, int genus);

}  // namespace conformesh

// The group of deck transformations of a hyperbolic surface. Users see its generators as matrices
// of SL(2, R) on the upper half plane, whose point w is (w - i) / (w + i) in the disk.
#pragma once

#include <vector>

#include "conformesh/handles.hpp"
#include "kernels/handles/motion.hpp"

namespace conformesh {

/// A product of generators: 2k stands for generator k, and 2k + 1 for its inverse.
using LoopWord = std::vector<int>;

Motion evaluate(const LoopWord& word, const std::vector<Motion>& generators);

/// The length of the closed geodesic that a deck transformation stands for.
double geodesic_length(Motion motion);

/// With a positive trace.
Generator to_generator(Motion motion);

/// Scales the matrix to determinant 1, which must be positive.
Motion to_motion(const Generator& generator);

/// Of reported generators. The product magnifies their own errors by many orders of magnitude.
inline constexpr double kLargestRelatorError = 1e-3;

/// How far the word is from the identity.
double relator_error(const LoopWord& relator, const std::vector<Motion>& generators);

/// The user's generators as motions. Throws InputError unless they generate a closed hyperbolic
/// surface, with `relator` running counter-clockwise around a fundamental polygon.
std::vector<Motion> checked_generators(const std::vector<Generator>& generators,
                                       const LoopWord& relator);

}  // namespace conformesh

#pragma once

#include <vector>

#include "kernels/handles/motion.hpp"

namespace conformesh {

/// Other standard generators of the group of `target`, whose geodesics resemble those of `own`.
///
/// Generators pick the homotopy class of a harmonic map. Two scans of one object may list their
/// handles in another order, or turned, and matching them one to one would wring the map. The
/// search is greedy, over the order of the handles and the twists within each.
std::vector<Motion> matched_generators(std::vector<Motion> target, const std::vector<Motion>& own);

}  // namespace conformesh

// Corresponding rectangles for two flattened clouds.
#pragma once

#include "conformesh/registration.hpp"
#include "kernels/teichmuller/disk_to_rectangle.hpp"
#include "maps/teichmuller/teichmuller.hpp"

namespace conformesh {

struct RectanglePair {
  RectangleChart source;
  RectangleChart target;
  Matching matching;
  std::vector<int> matched;  ///< Which of the clouds' landmarks those of `matching` are.
};

/// Keeps the rectangles of clouds that were given corners, and derives corners from the landmarks
/// for clouds in the disk. Swapping the clouds gives the same corners. Of each cloud's `map`, only
/// the landmarks' entries are read. Throws InputError if the landmarks are mirrored.
RectanglePair pair_rectangles(Job& job, const FlattenedCloud& source, const FlattenedCloud& target);

/// A cloud's points in its rectangle. The boundary vertex nearest to each corner is moved there.
RectangleSample sample_rectangle(Job& job, const FlattenedCloud& cloud, const RectangleChart& chart,
                                 const std::vector<int>& matched);

}  // namespace conformesh

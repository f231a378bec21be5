// Standard generators of a surface group: a1, b1, ..., ag, bg with [a1, b1] ... [ag, bg] = 1, where
// [a, b] = a b a^-1 b^-1.
#pragma once

#include <vector>

#include "kernels/handles/motion.hpp"

namespace conformesh {

/// The length of the closed geodesic that a deck transformation of the disk stands for.
double geodesic_length(Motion motion);

/// The end `dart` of one loop slides along the loop that leaves by `over`.
struct LoopSlide {
  int dart;
  int over;
};

/// A way from the loops of Cuts to standard generators. It is topological, so it serves any group,
/// but it is chosen to make the geodesics of one group short. The search is local: they need not
/// be the shortest possible.
class Marking {
 public:
  Marking(const std::vector<int>& dart_order, const std::vector<Motion>& loop_motions);

  std::vector<Motion> generators_from(const std::vector<Motion>& loop_motions) const;
  std::vector<Motion> loop_motions_from(const std::vector<Motion>& generators) const;

 private:
  std::vector<LoopSlide> slides_;
  std::vector<int> generator_darts_;
};

}  // namespace conformesh

// Standard generators of a surface group: a1, b1, ..., ag, bg with [a1, b1] ... [ag, bg] = 1, where
// [a, b] = a b a^-1 b^-1.
#pragma once

#include <vector>

#include "maps/handles/fuchsian.hpp"

namespace conformesh {

/// A way from the loops of Cuts to standard generators. It is topological, so it serves any group,
/// but it is chosen to make the geodesics of one group short. The search is local: they need not
/// be the shortest possible.
class Marking {
 public:
  Marking(const std::vector<int>& dart_order, const std::vector<Motion>& loop_motions);

  /// False if no standard generators were found that satisfy their relation in double precision:
  /// their entries grow exponentially with the surface's width. The loops themselves serve then.
  bool is_standard() const { return is_standard_; }

  const LoopWord& relator() const { return relator_; }

  std::vector<Motion> generators_from(const std::vector<Motion>& loop_motions) const;
  std::vector<Motion> loop_motions_from(const std::vector<Motion>& generators) const;

 private:
  void find_standard(const std::vector<int>& dart_order, const std::vector<Motion>& loop_motions);

  bool is_standard_ = false;
  LoopWord relator_;
  std::vector<LoopWord> generator_words_;
  std::vector<LoopWord> loop_words_;
};

}  // namespace conformesh

#include "quality/self_check.hpp"

#include <fmt/core.h>

namespace conformesh {

std::string describe_place(const Placement& placement, Vec3 point) {
  // Enough digits to find the place on a small object far from the origin.
  const int digits = 4 + static_cast<int>(std::log10(1 + norm(placement.origin / placement.unit)));
  const Vec3 p = placement.to_input(point);
  return fmt::format("({0:.{3}g}, {1:.{3}g}, {2:.{3}g})", p.x, p.y, p.z, digits + 1);
}

std::vector<std::string> self_check(const Mesh& mesh, const kernels::Doubts& doubts,
                                    const Placement& placement) {
  using kernels::Doubts;
  std::vector<std::string> sentences;
  const auto check = [&](Doubts::Kind kind, const char* what) {
    const double share = doubts.area[kind] / doubts.total_area;
    if (!(doubts.excess(kind) > 1)) return;
    const Index h = 3 * doubts.largest[kind].item;
    const Vec3 centre =
        (mesh.points[mesh.tail(h)] + mesh.points[mesh.head(h)] + mesh.points[mesh.apex(h)]) / 3;
    sentences.push_back(fmt::format("{:.1f}% of the mesh's area {}; the largest such face is at {}",
                                    100 * share, what, describe_place(placement, centre)));
  };
  check(Doubts::stretched, "is stretched over space where the scan has no points");
  check(Doubts::flipped,
        "faces against its surroundings, as where a part is thinner than the sampling");
  return sentences;
}

}  // namespace conformesh

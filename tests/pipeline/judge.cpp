#include "pipeline/judge.hpp"

#include <algorithm>

namespace conformesh {
namespace {

/// The sides of a vertex's faces that lie opposite it.
using Link = std::vector<std::pair<int, int>>;

/// Whether the sides chain up to one path or one cycle; `open` tells which.
bool is_one_fan(const Link& link, bool& open) {
  const auto leaving = [&](int v) {
    return std::find_if(link.begin(), link.end(), [&](auto side) { return side.first == v; });
  };
  auto side = std::find_if(link.begin(), link.end(), [&](auto first) {
    return std::none_of(link.begin(), link.end(),
                        [&](auto other) { return other.second == first.first; });
  });
  open = side != link.end();
  if (!open) side = link.begin();
  const auto start = side;
  std::size_t steps = 0;
  for (; side != link.end() && (steps == 0 || side != start) && steps <= link.size(); ++steps) {
    side = leaving(side->second);
  }
  return !link.empty() && steps == link.size();
}

}  // namespace

Verdict judge(const Result& result) {
  Verdict verdict{true};
  std::vector<Link> links(result.points.size());
  const Vec3 origin = as_vec(result.points.at(0));
  for (std::size_t h = 0; h < result.faces.size(); h += 3) {
    const std::int32_t* v = &result.faces[h];
    for (int k = 0; k < 3; ++k) links.at(v[k]).emplace_back(v[(k + 1) % 3], v[(k + 2) % 3]);
    const Vec3 a = as_vec(result.points[v[0]]);
    const Vec3 normal = area_normal(a, as_vec(result.points[v[1]]), as_vec(result.points[v[2]]));
    verdict.area += norm(normal) / 2;
    verdict.volume += dot(normal, a - origin) / 6;
  }
  for (const Link& link : links) {
    bool open = false;
    verdict.manifold &= is_one_fan(link, open);
    verdict.boundary_edges += static_cast<int>(open);
  }
  const auto faces = static_cast<int>(result.faces.size() / 3);
  verdict.euler = static_cast<int>(links.size()) - (3 * faces + verdict.boundary_edges) / 2 + faces;
  return verdict;
}

testing::AssertionResult is_sphere_mesh(const Result& result, std::size_t vertices, double area,
                                        double tolerance) {
  const Verdict verdict = judge(result);
  if (verdict.manifold && verdict.euler == 2 && verdict.boundary_edges == 0 && verdict.volume > 0 &&
      result.points.size() == vertices && std::abs(verdict.area / area - 1) <= tolerance) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << "manifold " << verdict.manifold << ", Euler " << verdict.euler << ", boundary edges "
         << verdict.boundary_edges << ", volume " << verdict.volume << ", vertices "
         << result.points.size() << " of " << vertices << ", area " << verdict.area << " for "
         << area;
}

}  // namespace conformesh

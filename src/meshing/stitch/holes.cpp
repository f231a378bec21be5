#include "meshing/stitch/holes.hpp"

#include <algorithm>
#include <unordered_set>

#include "meshing/editing.hpp"
#include "meshing/stitch/rim_edges.hpp"

namespace conformesh {
namespace {

/// The area of a clear hole, in squared neighbourhood radii: a disk about 7 spacings across. Random
/// sampling leaves no such gap in a billion points.
constexpr double kClearHole = 3;
/// A surface with no larger hole than this, about 11 spacings across, was meant to be closed.
constexpr double kOpening = 6.5;

/// Whether a point's cell reaches out into empty space.
bool is_on_border(const Evidence& evidence, const Mesh& mesh, Index v) {
  const Ring& ring = evidence.rings[v];
  for (int slot = 0; slot < ring.size; ++slot) {
    const Index a = ring.neighbour[slot];
    const Index b = ring.after(slot);
    if (a == kNone || b == kNone) return true;
    const double radius2 = circumradius2(mesh.points[v], mesh.points[a], mesh.points[b]);
    if (!(radius2 < square(0.6 * evidence.reach(v, a, b)))) return true;
  }
  return ring.size == 0;
}

/// Whether most of a rim borders on empty space, and not on points that it failed to join.
bool borders_on_nothing(const Evidence& evidence, const Mesh& mesh, const std::vector<Index>& rim) {
  double length = 0, free_length = 0;
  for (const Index h : rim) {
    length += edge_length(mesh, h);
    if (is_on_border(evidence, mesh, mesh.tail(h))) free_length += edge_length(mesh, h);
  }
  return free_length > 0.6 * length;
}

/// The neighbourhood radius along a rim. Between a dense and a sparse part the sparse one counts,
/// so this is the upper quartile by length.
double reach_along(const Evidence& evidence, const Mesh& mesh, const std::vector<Index>& rim) {
  std::vector<std::pair<double, double>> edges;
  double length = 0;
  for (const Index h : rim) {
    edges.emplace_back(evidence.reach(mesh.tail(h), mesh.head(h), mesh.apex(h)),
                       edge_length(mesh, h));
    length += edges.back().second;
  }
  std::sort(edges.begin(), edges.end());
  double above = edges.back().second;
  while (above < length / 4) {
    edges.pop_back();
    above += edges.back().second;
  }
  return edges.back().first;
}

/// Forced faces that hang together.
struct ForcedPatch {
  std::vector<Index> faces;
  std::vector<Index> surround;  ///< The half-edges of the other faces along it.
  std::vector<Index> open_edges;
  double widest_reach = 0;
  double agreed_area = 0;  ///< Of the faces that three stars name.
  double area = 0;
  Vec3 vector_area{0, 0, 0};  ///< Much smaller than the area where the patch is a tangle.
};

ForcedPatch collect_patch(const Evidence& evidence, const Mesh& mesh, Index start,
                          Index first_forced, std::vector<bool>& seen) {
  ForcedPatch patch{{start}};
  seen[start - first_forced] = true;
  for (std::size_t i = 0; i < patch.faces.size(); ++i) {
    const Index first = 3 * patch.faces[i];
    const double area = 0.5 * norm(face_normal(mesh, first));
    patch.area += area;
    if (evidence.votes(mesh.tail(first), mesh.head(first), mesh.apex(first)) == 3)
      patch.agreed_area += area;
    patch.vector_area += 0.5 * face_normal(mesh, first);
    for (Index h = first; h < first + 3; ++h) {
      patch.widest_reach = greater<double>(patch.widest_reach, evidence.reaches[mesh.tail(h)]);
      const Index twin = mesh.twins[h];
      if (twin == kNone) {
        patch.open_edges.push_back(h);
      } else if (twin / 3 < first_forced) {
        patch.surround.push_back(twin);
      } else if (!seen[twin / 3 - first_forced]) {
        seen[twin / 3 - first_forced] = true;
        patch.faces.push_back(twin / 3);
      }
    }
  }
  return patch;
}

/// Whether the sheet around a patch has less than four times the patch's area.
bool is_pillow(const Mesh& mesh, const ForcedPatch& patch, Index first_forced) {
  std::vector<Index> sheet;
  std::unordered_set<Index> seen;
  const auto reach = [&](Index h) {
    if (h != kNone && h / 3 < first_forced && seen.insert(h / 3).second) sheet.push_back(h / 3);
  };
  for (const Index h : patch.surround) reach(h);
  double area = 0;
  for (std::size_t i = 0; i < sheet.size() && area < 4 * patch.area; ++i) {
    area += 0.5 * norm(face_normal(mesh, 3 * sheet[i]));
    for (int k = 0; k < 3; ++k) reach(mesh.twins[3 * sheet[i] + k]);
  }
  return area < 4 * patch.area;
}

bool belongs(const Evidence& evidence, const Mesh& mesh, const ForcedPatch& patch,
             Index first_forced) {
  const double reach = reach_along(evidence, mesh, patch.surround);
  const double span = norm(patch.vector_area);
  // Lone points are part of the surface if they sample a sparse stretch of it, or lie in a flat
  // lid. Outliers make a tent.
  const bool has_lone_points = patch.widest_reach > 2 * reach;
  if (has_lone_points && patch.agreed_area > 0.7 * patch.area) return true;
  if (is_pillow(mesh, patch, first_forced)) return false;
  if (has_lone_points) return span > 0.85 * patch.area;
  return span < kClearHole * square(reach) || span < 0.5 * patch.area ||
         !borders_on_nothing(evidence, mesh, patch.surround);
}

/// Whether each loop has another rim right beside it nearly all the way round. Along a sharp edge
/// such a seam seems to border on nothing, since the cells there are open.
std::vector<bool> find_seam_loops(const Evidence& evidence, const Mesh& mesh,
                                  const std::vector<std::vector<Index>>& loops) {
  constexpr double kWidestSeam = 0.6;
  std::vector<Index> rim;
  for (const std::vector<Index>& loop : loops) rim.insert(rim.end(), loop.begin(), loop.end());
  const RimEdges edges(evidence, mesh, rim);
  const auto is_beside_another = [&](std::size_t i) {
    return std::ranges::any_of(edges.near(i), [&](Index j) {
      const Vec3 gap = edges.middles[j] - edges.middles[i];
      return norm(gap) < kWidestSeam * evidence.reaches[mesh.tail(rim[i])] &&
             dot(edges.along[i], edges.along[j]) < -0.7 &&
             dot(gap, edges.outward[i] - edges.outward[j]) >= -0.3 * norm(gap);
    });
  };
  std::vector<bool> is_seam;
  is_seam.reserve(loops.size());
  std::size_t i = 0;
  for (const std::vector<Index>& loop : loops) {
    std::size_t beside = 0;
    for (const std::size_t end = i + loop.size(); i < end; ++i) beside += is_beside_another(i);
    is_seam.push_back(10 * beside > 7 * loop.size());
  }
  return is_seam;
}

/// The area that a loop spans. A slit counts as a third of a radius wide, and a loop that winds in
/// and out as the most that any stretch of it spans.
double area_within(const Mesh& mesh, const std::vector<Index>& loop, double reach) {
  const Vec3 origin = mesh.points[mesh.tail(loop[0])];
  Vec3 twice_area{0, 0, 0};
  double largest = 0, length = 0;
  for (const Index h : loop) {
    twice_area += area_normal(origin, mesh.points[mesh.tail(h)], mesh.points[mesh.head(h)]);
    largest = greater(largest, 0.5 * norm(twice_area));
    length += edge_length(mesh, h);
  }
  return greater(largest, length * reach / 6);
}

struct Opening {
  Index component;
  double area;
  double span;  ///< The area in squared neighbourhood radii.
  bool empty;   ///< See borders_on_nothing().
};

/// Whether each component has an opening that no closed surface would: a wide one, or on a coarse
/// or small piece one that is a good part of it.
std::vector<bool> find_open_components(const Mesh& mesh, const Components& components,
                                       const std::vector<Opening>& openings) {
  std::vector<double> areas(components.list.size());
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    areas[components.of_vertex[mesh.tail(h)]] += 0.5 * norm(face_normal(mesh, h));
  }
  std::vector<bool> open(areas.size());
  for (const Opening& hole : openings) {
    const double share = hole.area / areas[hole.component];
    if (hole.empty && (hole.span > kOpening || share > (hole.span > kClearHole ? 0.02 : 0.2))) {
      open[hole.component] = true;
    }
  }
  return open;
}

}  // namespace

std::vector<Index> faces_over_holes(const Evidence& evidence, const Front& front,
                                    Index first_forced) {
  const Mesh& mesh = front.mesh();
  // A patch may leave a tiny loop stuck and still have closed its gap.
  const std::vector<bool> on_gap = front.vertices_on_gaps(8);
  const auto leaks = [&](const ForcedPatch& patch) {
    return 2 * patch.open_edges.size() > patch.surround.size() ||
           std::any_of(patch.open_edges.begin(), patch.open_edges.end(),
                       [&](Index h) { return on_gap[mesh.tail(h)]; });
  };
  std::vector<Index> faces;
  std::vector<bool> seen(mesh.face_count() - first_forced);
  for (Index start = first_forced; start < mesh.face_count(); ++start) {
    if (seen[start - first_forced]) continue;
    const ForcedPatch patch = collect_patch(evidence, mesh, start, first_forced, seen);
    if (leaks(patch) || !belongs(evidence, mesh, patch, first_forced)) {
      faces.insert(faces.end(), patch.faces.begin(), patch.faces.end());
    }
  }
  return faces;
}

std::vector<bool> vertices_on_wide_seams(const Evidence& evidence, const Front& front) {
  constexpr Index kShortestSeam = 16;
  const Mesh& mesh = front.mesh();
  const std::vector<std::vector<Index>> loops = front.gaps(kShortestSeam);
  const std::vector<bool> is_seam = find_seam_loops(evidence, mesh, loops);
  std::vector<bool> flags;
  for (std::size_t k = 0; k < loops.size(); ++k) {
    if (!is_seam[k]) continue;
    const double reach = reach_along(evidence, mesh, loops[k]);
    if (area_within(mesh, loops[k], 0) < kClearHole * square(reach)) continue;
    flags.resize(mesh.vertex_count());
    for (const Index h : loops[k]) flags[mesh.tail(h)] = true;
  }
  return flags;
}

std::vector<Index> faces_over_widest_gap(const Evidence& evidence, const Mesh& mesh) {
  std::vector<Index> widest;
  double longest = 1.5;
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    const double length =
        edge_length(mesh, h) / evidence.reach(mesh.tail(h), mesh.head(h), mesh.apex(h));
    if (length <= longest) continue;
    longest = length;
    widest = {h / 3};
  }
  return widest;
}

std::vector<std::vector<Index>> loops_to_close(const Evidence& evidence, const Mesh& mesh,
                                               const Components& components, Filling filling) {
  std::vector<std::vector<Index>> loops = boundary_loops(mesh);
  if (filling == Filling::all) return loops;
  std::vector<Opening> openings;
  const std::vector<bool> is_seam = find_seam_loops(evidence, mesh, loops);
  for (const std::vector<Index>& loop : loops) {
    const double reach = reach_along(evidence, mesh, loop);
    const double area = area_within(mesh, loop, reach);
    openings.push_back({components.of_vertex[mesh.tail(loop[0])], area, area / square(reach),
                        !is_seam[openings.size()] && borders_on_nothing(evidence, mesh, loop)});
  }
  const std::vector<bool> open = find_open_components(mesh, components, openings);
  std::vector<bool> has_border(open.size());
  std::vector<std::vector<Index>> to_close;
  for (std::size_t k = 0; k < loops.size(); ++k) {
    const Opening& hole = openings[k];
    const bool stays = has_border[hole.component]
                           ? hole.empty && hole.span > kClearHole && filling == Filling::none
                           : open[hole.component] && hole.empty;
    if (stays) has_border[hole.component] = true;
    if (!stays) to_close.push_back(std::move(loops[k]));
  }
  return to_close;
}

}  // namespace conformesh

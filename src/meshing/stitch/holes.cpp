#include "meshing/stitch/holes.hpp"

#include <algorithm>
#include <unordered_set>

#include "meshing/editing.hpp"

namespace conformesh {
namespace {

/// The area of a clear hole, in squared neighbourhood radii: a disk about 7 spacings across. Random
/// sampling leaves no such gap in a billion points.
constexpr double kClearHole = 3;
/// A surface with no larger hole than this, about 14 spacings across, was meant to be closed.
constexpr double kOpening = 10;

/// Forced faces that hang together.
struct Patch {
  std::vector<Index> faces;
  std::vector<Index> surround;  ///< The half-edges of the other faces along it.
  bool leaks = false;
  double area = 0;
  Vec3 vector_area{0, 0, 0};  ///< Much smaller than the area where the patch is a tangle.
  double mean_reach = 0;
};

Patch collect_patch(const Evidence& evidence, const Mesh& mesh, Index start, Index first_forced,
                    std::vector<bool>& seen) {
  Patch patch{{start}};
  seen[start - first_forced] = true;
  for (std::size_t i = 0; i < patch.faces.size(); ++i) {
    const Index first = 3 * patch.faces[i];
    const double reach = evidence.reach(mesh.tail(first), mesh.head(first), mesh.apex(first));
    patch.area += 0.5 * norm(face_normal(mesh, first));
    patch.vector_area += 0.5 * face_normal(mesh, first);
    patch.mean_reach += reach;
    for (Index h = first; h < first + 3; ++h) {
      const Index twin = mesh.twins[h];
      if (twin == kNone) {
        patch.leaks = true;
      } else if (twin / 3 < first_forced) {
        patch.surround.push_back(twin);
      } else if (!seen[twin / 3 - first_forced]) {
        seen[twin / 3 - first_forced] = true;
        patch.faces.push_back(twin / 3);
      }
    }
  }
  patch.mean_reach /= static_cast<double>(patch.faces.size());
  return patch;
}

/// Whether the sheet around a patch has less than twice the patch's area.
bool is_pillow(const Mesh& mesh, const Patch& patch, Index first_forced) {
  std::vector<Index> sheet;
  std::unordered_set<Index> seen;
  const auto reach = [&](Index h) {
    if (h != kNone && h / 3 < first_forced && seen.insert(h / 3).second) sheet.push_back(h / 3);
  };
  for (const Index h : patch.surround) reach(h);
  double area = 0;
  for (std::size_t i = 0; i < sheet.size() && area < 2 * patch.area; ++i) {
    area += 0.5 * norm(face_normal(mesh, 3 * sheet[i]));
    for (int k = 0; k < 3; ++k) reach(mesh.twins[3 * sheet[i] + k]);
  }
  return area < 2 * patch.area;
}

/// The area that a loop spans, in squared neighbourhood radii. A slit counts as if a third of a
/// radius wide, and a loop that winds in and out as the most that any stretch of it spans.
double span_of(const Evidence& evidence, const Mesh& mesh, const std::vector<Index>& loop) {
  const Vec3 origin = mesh.points[mesh.tail(loop[0])];
  Vec3 twice_area{0, 0, 0};
  double largest = 0, reach = 0, length = 0;
  for (const Index h : loop) {
    twice_area += area_normal(origin, mesh.points[mesh.tail(h)], mesh.points[mesh.head(h)]);
    largest = greater(largest, 0.5 * norm(twice_area));
    reach += evidence.reaches[mesh.tail(h)] / static_cast<double>(loop.size());
    length += edge_length(mesh, h);
  }
  return greater(largest / square(reach), length / (6 * reach));
}

}  // namespace

std::vector<Index> faces_over_holes(const Evidence& evidence, const Mesh& mesh,
                                    Index first_forced) {
  std::vector<Index> faces;
  std::vector<bool> seen(mesh.face_count() - first_forced);
  for (Index start = first_forced; start < mesh.face_count(); ++start) {
    if (seen[start - first_forced]) continue;
    const Patch patch = collect_patch(evidence, mesh, start, first_forced, seen);
    const double span = norm(patch.vector_area);
    const bool clear = span > kClearHole * square(patch.mean_reach) && span > 0.5 * patch.area;
    if (patch.leaks || clear || is_pillow(mesh, patch, first_forced)) {
      faces.insert(faces.end(), patch.faces.begin(), patch.faces.end());
    }
  }
  return faces;
}

std::vector<std::vector<Index>> loops_to_close(const Evidence& evidence, const Mesh& mesh,
                                               const Components& components, Filling filling) {
  std::vector<std::vector<Index>> loops = boundary_loops(mesh);
  if (filling == Filling::all) return loops;
  const auto component_of = [&](const auto& loop) {
    return components.of_vertex[mesh.tail(loop[0])];
  };

  // A small piece is open whatever its border spans: a squared radius holds about 8 points.
  std::vector<bool> open(components.list.size());
  for (const std::vector<Index>& loop : loops) {
    const Index vertices = components.list[component_of(loop)].vertices;
    const double span = span_of(evidence, mesh, loop);
    if (span > lesser(kOpening, vertices / 100.0)) open[component_of(loop)] = true;
  }
  std::vector<bool> has_border(components.list.size());
  std::erase_if(loops, [&](const std::vector<Index>& loop) {
    if (!open[component_of(loop)]) return false;
    const bool inner = has_border[component_of(loop)];
    has_border[component_of(loop)] = true;
    return !inner || (filling == Filling::none && span_of(evidence, mesh, loop) > kClearHole);
  });
  return loops;
}

}  // namespace conformesh

#include "meshing/stitch/stitch.hpp"

#include <algorithm>
#include <memory>

#include "conformesh/error.hpp"
#include "meshing/editing.hpp"
#include "meshing/spatial_flips.hpp"
#include "meshing/stitch/border.hpp"
#include "meshing/stitch/growth.hpp"
#include "meshing/stitch/seed.hpp"
#include "meshing/stitch/stranded.hpp"
#include "meshing/stitch/twists.hpp"

namespace conformesh {
namespace {

/// A piece with fewer vertices is a speck, unless it is the largest.
constexpr Index kSmallestPiece = 20;
/// In neighbourhood radii: the longest plausible edge, the longest forced one, and the distance
/// from the surface at which a point is an outlier.
constexpr double kPlausibleEdge = 1.3;
constexpr double kForcedEdge = 3;
constexpr double kOutlierDistance = 2;
/// Faces up to this FaceCost::order come before any part's orientation is final.
constexpr double kConvincingOrder = 5;

class Stitcher {
 public:
  Stitcher(const Evidence& evidence, const Stars& stars, const StitchGoal& goal)
      : job_(evidence.job), evidence_(evidence), stars_(stars), goal_(goal) {}

  Stitched run() && {
    mesh_.points = download(job_.device(), evidence_.tree.points());
    const Index one_sided = seed_mesh(evidence_, stars_, mesh_);
    update_components();
    drop_specks();
    grow_sheets();
    for (int round = 0; round < kRounds; ++round) {
      drop_specks();
      close_loops();
      if (!cut_handles({goal_.handles.max_genus, true})) break;
      regrow(true);
    }
    // An open piece's handles are slit and left open, which loses the least of the surface.
    for (int round = 0; round < kRounds && has_boundary() && cut_handles(goal_.handles); ++round) {
      regrow(false);
    }
    drop_debris();
    flip_to_delaunay_in_space(job_, mesh_);
    if (goal_.needs_border && !has_boundary()) remove(faces_over_widest_gap(evidence_, mesh_));
    if (has_boundary()) {
      remove(faces_beyond_border(evidence_, mesh_));
      if (const auto bridges = faces_between_borders(evidence_, mesh_); !bridges.empty()) {
        remove(bridges);
        remove(faces_beyond_border(evidence_, mesh_));
      }
      drop_specks();
    }
    insert_stranded_points(evidence_, mesh_, components_,
                           goal_.keep_outliers ? HUGE_VAL : kOutlierDistance);
    require_goal();
    count_unused();
    // A piece that closed had two sides after all: the seed had crossed between touching sheets.
    const Index piece = one_sided == kNone ? kNone : components_.of_vertex[one_sided];
    if (piece != kNone && components_.list[piece].boundary_loops > 0) {
      result_.one_sided_at = mesh_.points[one_sided];
    }
    result_.doubts =
        reduce(job_.device(), mesh_.face_count(),
               kernels::FindDoubtfulFaces{DeviceMesh(job_.device(), mesh_), stars_.reaches});
    return std::move(result_);
  }

 private:
  static constexpr int kRounds = 200;
  static constexpr int kTwistRounds = 12;

  bool has_boundary() const {
    return std::any_of(components_.list.begin(), components_.list.end(),
                       [](const Component& piece) { return piece.boundary_loops > 0; });
  }

  void update_components() { components_ = find_components(job_.device().host_threads(), mesh_); }

  /// Also restores one fan at each vertex, and the components, after growth.
  void remove(const std::vector<Index>& faces) {
    remove_faces(mesh_, faces);
    update_components();
  }

  void remove_faces_at(FunctionRef<bool(Index vertex)> doomed) {
    std::vector<Index> faces;
    for (Index h = 0; h < mesh_.half_edge_count(); ++h) {
      if (doomed(mesh_.corners[h])) faces.push_back(h / 3);
    }
    remove(faces);
  }

  void drop_specks() {
    const std::vector<Component>& list = components_.list;
    if (list.size() < 2 || list.back().vertices >= kSmallestPiece) return;
    remove_faces_at([&](Index v) {
      return components_.of_vertex[v] > 0 &&
             list[components_.of_vertex[v]].vertices < kSmallestPiece;
    });
  }

  /// Scattered outliers can make a small piece, but its stars seldom agree.
  void drop_debris() {
    const std::vector<Component>& list = components_.list;
    if (list.size() < 2) return;
    std::vector<Index> settled(list.size());
    for (Index v = 0; v < mesh_.vertex_count(); ++v) {
      if (components_.of_vertex[v] > 0)
        settled[components_.of_vertex[v]] += evidence_.is_settled(v);
    }
    remove_faces_at([&](Index v) {
      const Index c = components_.of_vertex[v];
      return 20 * std::int64_t{list[c].vertices} < list[0].vertices &&
             settled[c] < list[c].vertices / 5;
    });
  }

  void grow_sheets() {
    const GrowthLimits plausible{.length = kPlausibleEdge, .folds = false, .handles = true};
    GrowthLimits convincing = plausible;
    convincing.order = kConvincingOrder;
    auto growth = std::make_unique<Growth>(evidence_, mesh_, components_);
    growth->wake_in_turn(convincing);
    untwist(growth, convincing);
    growth->grow(plausible);
    if (growth->start_new_pieces(plausible)) growth->grow(plausible);
    untwist(growth, plausible);
    GrowthLimits zipping = plausible;
    zipping.seams = vertices_on_wide_seams(evidence_, growth->front());
    if (!zipping.seams.empty()) growth->grow(zipping);
    force(*growth);
  }

  /// Has to come before less careful faces close a twisted seam with a double layer.
  void untwist(std::unique_ptr<Growth>& growth, const GrowthLimits& limits) {
    for (int round = 0; round < kTwistRounds; ++round) {
      const std::vector<Index> part = find_twisted_part(evidence_, growth->front());
      if (part.empty()) return;
      growth.reset();
      turn_over(mesh_, part);
      update_components();
      growth = std::make_unique<Growth>(evidence_, mesh_, components_);
      growth->wake_loops(boundary_loops(mesh_));
      growth->grow(limits);
    }
  }

  void regrow(bool by_force) {
    Growth growth(evidence_, mesh_, components_);
    growth.wake_loops(boundary_loops(mesh_));
    growth.grow({.length = kPlausibleEdge, .folds = false});
    by_force ? force(growth) : remove({});
  }

  /// Tries to close what is left with any faces, and keeps them where that made sense.
  void force(Growth& growth) {
    const Index first_forced = mesh_.face_count();
    growth.grow({.length = kForcedEdge, .lone_points = true});
    remove(faces_over_holes(evidence_, growth.front(), first_forced));
  }

  /// A loop is stuck when each face in it would double an edge. Clearing around it frees it.
  void close_loops() {
    for (int round = 0; round < kRounds && has_boundary(); ++round) {
      const auto loops = loops_to_close(evidence_, mesh_, components_, goal_.filling);
      if (loops.empty()) return;
      Growth growth(evidence_, mesh_, components_);
      growth.wake_loops(loops);
      growth.grow({.lone_points = round > 0});
      const std::vector<bool> stuck = growth.front().vertices_on_gaps(1);
      remove_faces_at([&](Index v) { return stuck[v]; });
      drop_specks();
    }
  }

  /// Returns whether it cut any.
  bool cut_handles(const HandleLimits& limits) {
    HandleCuts cuts = choose_handle_cuts(evidence_, mesh_, components_, limits);
    result_.genus_in_doubt |= cuts.in_doubt;
    result_.cut_handles.insert(result_.cut_handles.end(), cuts.real.begin(), cuts.real.end());
    if (cuts.vertices.empty()) return false;
    remove_faces_at([&](Index v) { return cuts.vertices[v]; });
    return true;
  }

  void require_goal() const {
    const auto misses = [&](const Component& piece) {
      return (piece.boundary_loops > 0 && goal_.filling == Filling::all) ||
             goal_.handles.excess(piece) > 0;
    };
    if (components_.list.empty() ||
        std::any_of(components_.list.begin(), components_.list.end(), misses)) {
      if (mesh_.vertex_count() < kSmallestPiece)
        throw ComputeError("too few points to outline a surface");
      throw ComputeError(
          "the points do not lie on a surface that their sampling resolves; if they fill a volume "
          "or are very noisy, try --thin");
    }
  }

  /// An outlier's neighbourhood is much wider than that of the points on the surface.
  void count_unused() {
    std::vector<float> usual;
    for (Index h = 0; h < mesh_.half_edge_count(); h += 1 + mesh_.half_edge_count() / 1000) {
      usual.push_back(evidence_.reaches[mesh_.tail(h)]);
    }
    std::sort(usual.begin(), usual.end());
    const double widest = kOutlierDistance * usual[usual.size() / 2];
    for (Index v = 0; v < mesh_.vertex_count(); ++v) {
      if (components_.of_vertex[v] != kNone) continue;
      ++(evidence_.reaches[v] > widest ? result_.outliers : result_.specks);
    }
  }

  Job& job_;
  const Evidence& evidence_;
  const Stars& stars_;
  const StitchGoal& goal_;
  Stitched result_;
  Mesh& mesh_ = result_.mesh;
  Components& components_ = result_.components;
};

constexpr Trust kUsualTrust{.votes = 0.3, .normals = 0.2, .smoothness = 2};
/// Where two sheets are closer than the sampling, stars and normals mix them up, and smoothness
/// alone is the better guide. On rough, coarse parts it is the worse, so it comes second.
constexpr Trust kSmoothnessAlone{.votes = 0, .normals = 0, .smoothness = 4};

/// Faces over a hole that had to be filled are stretched however they are chosen.
bool is_worth_retrying(const kernels::Doubts& doubts, const StitchGoal& goal) {
  return doubts.excess(doubts.flipped) > 1 ||
         (doubts.excess(doubts.stretched) > 1 && goal.filling == Filling::none);
}

}  // namespace

double demerit(const Stitched& stitched) {
  const kernels::Doubts& doubts = stitched.doubts;
  double sum = doubts.excess(doubts.flipped) + doubts.excess(doubts.stretched) +
               1000.0 * (stitched.outliers + stitched.specks) / stitched.mesh.vertex_count();
  for (const Component& piece : stitched.components.list)
    sum += 2 * (greater(1, piece.boundary_loops) + piece.genus());
  return sum;
}

Stitched stitch(Job& job, const PointTree& tree, Stars& stars, const StitchGoal& goal) {
  const Stage stage(job, "stitch");
  add_missing_diagonals(job.device(), stars);
  Evidence evidence(job, tree, stars);
  evidence.trust = kUsualTrust;
  Stitched first = Stitcher(evidence, stars, goal).run();
  if (!is_worth_retrying(first.doubts, goal)) return first;
  evidence.trust = kSmoothnessAlone;
  try {
    Stitched second = Stitcher(evidence, stars, goal).run();
    return std::move(demerit(second) < demerit(first) ? second : first);
  } catch (const ComputeError&) {
    return first;
  }
}

}  // namespace conformesh

#pragma once

#include <optional>

#include "cloud/stars.hpp"
#include "device/job.hpp"
#include "kernels/stitch/doubt.hpp"
#include "meshing/components.hpp"
#include "meshing/stitch/handle_cuts.hpp"
#include "meshing/stitch/holes.hpp"

namespace conformesh {

struct StitchGoal {
  Filling filling = Filling::none;
  HandleLimits handles;
  bool keep_outliers = false;
  bool needs_border = false;  ///< Reopen the widest gap, if all were closed.
};

struct Stitched {
  Mesh mesh;  ///< On all the cloud's points; outliers and specks have no faces.
  Components components;
  kernels::Doubts doubts;
  std::vector<CutHandle> cut_handles;
  std::optional<Vec3> one_sided_at;  ///< Where the two sides of an open piece turned out to be one.
  Index outliers = 0;                ///< Points without faces that stand alone.
  Index specks = 0;                  ///< The other points without faces.
  bool genus_in_doubt = false;       ///< Whether a handle was taken for a false contact and cut.
};

/// Ranks two meshes of one cloud. A mesh does not get better by leaving points out, by falling
/// apart or by staying open.
double demerit(const Stitched& stitched);

/// Completes the stars and joins them into an oriented manifold; docs/meshing.md describes the
/// steps. Throws ComputeError if the points hold no surface that meets the goal.
Stitched stitch(Job& job, const PointTree& tree, Stars& stars, const StitchGoal& goal);

}  // namespace conformesh

// A second opinion on a surface's genus, from the lattice around its points. It never sees the
// mesh.
#pragma once

#include <vector>

#include "device/job.hpp"
#include "lattice/betti.hpp"

namespace conformesh {

struct GenusClaim {
  int genus;
  int boundary_loops;
};

struct GenusVerdict {
  bool confirmed = false;
  std::vector<Betti> readings;  ///< Of each lattice that was tried; the last one decided.
};

/// Tries the bare points' lattice first, and then finer ones with the stars' triangles filled in,
/// until one suits the claim. Warns if none does. A size in `options` is the only one tried. The
/// points are one connected surface, distinct, in working coordinates and in spatial order.
GenusVerdict cross_check_genus(Job& job, const std::vector<Vec3>& points, Placement placement,
                               GenusClaim claim, const LatticeOptions& options);

}  // namespace conformesh

// A second opinion on a surface's genus, from the cubic lattice around its points.
#pragma once

#include <span>
#include <vector>

#include "device/job.hpp"
#include "lattice/betti.hpp"

namespace conformesh {

struct GenusClaim {
  int genus;
  int boundary_loops;
  std::span<const Index> corners = {};  ///< Of the mesh that has this topology.
};

struct GenusVerdict {
  bool confirmed = false;
  std::vector<Betti> readings;  ///< Of each lattice that was tried; the last one decided.
};

/// Refines until a lattice suits the claim, and warns if none does. The points are one connected
/// surface, distinct, in working coordinates and in spatial order.
///
/// The first lattice is around the bare points, and the next have the stars' triangles filled in.
/// If those disagree with each other, as where two sheets nearly touch, they say nothing. Only then
/// are the mesh's triangles used, which still shows that its handles are open and its sheets apart.
/// A size in `options` is the only one tried.
GenusVerdict cross_check_genus(Job& job, const std::vector<Vec3>& points, Placement placement,
                               GenusClaim claim, const LatticeOptions& options);

}  // namespace conformesh

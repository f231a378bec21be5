// Each coordinate is harmonic on the lattice: 0 beyond one side, 1 beyond the opposite one, and
// free elsewhere. The paper fixes the cells that hold boundary points instead, which flattens every
// point in them onto the side.
#include <algorithm>

#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "maps/lattice/lattice_maps.hpp"
#include "maps/lattice/shell.hpp"
#include "operators/laplacian.hpp"
#include "solve/spd_solver.hpp"

namespace conformesh {
namespace {

enum RectangleSide : std::uint8_t { kBottom, kRight, kTop, kLeft, kNoSide };

std::vector<RectangleSide> sides_of_half_edges(const Mesh& mesh,
                                               const std::array<Index, 4>& corners) {
  std::vector<RectangleSide> sides(mesh.corners.size(), kNoSide);
  for (std::vector<Index>& loop : boundary_loops(mesh)) {
    const auto first = std::ranges::find(loop, corners[0], [&](Index h) { return mesh.tail(h); });
    if (first == loop.end()) continue;
    std::rotate(loop.begin(), first, loop.end());
    int side = kBottom;
    for (const Index h : loop) {
      if (side < kLeft && mesh.tail(h) == corners[side + 1]) ++side;
      sides[h] = static_cast<RectangleSide>(side);
    }
    if (side == kLeft) return sides;
  }
  throw InputError("the corners are not four points in order along one boundary loop");
}

/// The lattice cannot follow the boundary from point to point, so these vertices are placed again
/// on the mesh: those on the boundary and their neighbours.
std::vector<bool> rim_vertices(const Mesh& mesh) {
  std::vector<bool> on_boundary(mesh.points.size());
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (mesh.twins[h] == kNone) on_boundary[mesh.tail(h)] = true;
  }
  std::vector<bool> rim = on_boundary;
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (on_boundary[mesh.tail(h)]) rim[mesh.head(h)] = true;
  }
  return rim;
}

struct RectangleCoordinate {
  std::vector<double> values;  ///< At the mesh's vertices.
  double energy;
};

class RectangleSolver {
 public:
  RectangleSolver(Job& job, const Surface& surface, const std::array<Index, 4>& corners,
                  const LatticeOptions& options)
      : job_(job),
        device_(job.device()),
        mesh_(surface.mesh),
        sides_(sides_of_half_edges(mesh_, corners)),
        shell_(job, surface, options),
        mesh_laplacian_(cotangent_laplacian(device_, shell_.spans().mesh)) {}

  RectangleCoordinate solve(RectangleSide low, RectangleSide high) const {
    const Stage stage(job_, "solve");
    const HostView overhangs(device_, shell_.overhangs());
    std::vector<double> start(shell_.vertex_count());
    std::vector<Index> fixed;
    for (Index i = 0; i < shell_.vertex_count(); ++i) {
      const RectangleSide side = overhangs[i] == kNone ? kNoSide : sides_[overhangs[i]];
      if (side == low || side == high) fixed.push_back(i);
      start[i] = side == high ? 1 : 0;
    }
    const auto ones = std::ranges::count(start, 1.0);
    if (ones == 0 || ones == std::ssize(fixed)) {
      throw ComputeError(
          "a side of the rectangle is too short for the lattice; try a smaller --cell, or corners "
          "that are farther apart");
    }
    const Array<double> values = extended(shell_.laplacian(), start, fixed);

    // The energy is the flux into the side at 1.
    Array<double> flux(device_, values.size());
    multiply(device_, shell_.laplacian(), values, flux);
    const HostView fluxes(device_, flux);
    double energy = 0;
    for (const Index i : fixed) energy += start[i] * fluxes[i];
    return {fit_rim(download(device_, shell_.interpolate(device_, values)), low, high), energy};
  }

 private:
  Array<double> extended(CsrSpans laplacian, const std::vector<double>& start,
                         const std::vector<Index>& fixed) const {
    Array<double> values = upload(device_, start);
    const Mirror rows(device_, fixed);
    SpdSolver(job_, laplacian, rows).extend(values);
    return values;
  }

  std::vector<double> fit_rim(std::vector<double> values, RectangleSide low,
                              RectangleSide high) const {
    std::vector<bool> is_free = rim_vertices(mesh_);
    for (Index h = 0; h < mesh_.half_edge_count(); ++h) {
      if (sides_[h] != low && sides_[h] != high) continue;
      for (const Index v : {mesh_.tail(h), mesh_.head(h)}) {
        values[v] = sides_[h] == high ? 1 : 0;
        is_free[v] = false;
      }
    }
    std::vector<Index> fixed;
    for (Index v = 0; v < mesh_.vertex_count(); ++v) {
      if (!is_free[v]) fixed.push_back(v);
    }
    return download(device_, extended(mesh_laplacian_, values, fixed));
  }

  Job& job_;
  Device& device_;
  const Mesh& mesh_;
  std::vector<RectangleSide> sides_;
  Shell shell_;
  SparseMatrix mesh_laplacian_;
};

}  // namespace

LatticeRectangle lattice_rectangle_map(Job& job, const Surface& surface,
                                       const std::array<Index, 4>& corners,
                                       std::optional<double> modulus,
                                       const LatticeOptions& options) {
  if (modulus && !(*modulus > 0 && std::isfinite(*modulus))) {
    throw InputError("the modulus must be a positive number");
  }
  const RectangleSolver solver(job, surface, corners, options);
  const RectangleCoordinate u = solver.solve(kLeft, kRight);
  const RectangleCoordinate v = solver.solve(kBottom, kTop);
  // (E(u) + m^2 E(v)) / m is least at this m.
  LatticeRectangle map{{}, modulus.value_or(std::sqrt(u.energy / v.energy))};
  map.image.reserve(u.values.size());
  for (std::size_t i = 0; i < u.values.size(); ++i) {
    map.image.push_back(
        {std::clamp(u.values[i], 0.0, 1.0), map.modulus * std::clamp(v.values[i], 0.0, 1.0)});
  }
  return map;
}

}  // namespace conformesh

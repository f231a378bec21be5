// The linear Beltrami solver (Lui, Lam, Wong and Gu 2013) on a planar mesh.
#pragma once

#include <array>
#include <memory>

#include "kernels/teichmuller/linear_beltrami.hpp"
#include "maps/teichmuller/matching.hpp"
#include "meshing/mesh.hpp"
#include "solve/spd_solver.hpp"

namespace conformesh {

/// The Delaunay mesh of planar points, at z = 0. Throws ComputeError unless it uses them all.
Mesh planar_mesh(Job& job, const std::vector<Vec2>& points);

/// A first map, and which of its coordinates stay as they are.
struct Pins {
  std::vector<Vec2> image;
  std::vector<Vec2> free;  ///< 1 for a coordinate that may move, else 0.

  void pin(Index vertex, Vec2 target) {
    image[vertex] = target;
    free[vertex] = {0, 0};
  }
};

/// Stretches the source rectangle to the target, lets points slide along the sides on which they
/// lie exactly, and pins the vertices `landmarks` to the target's landmarks.
Pins pins_of(const Matching& matching, const std::vector<Vec2>& points,
             const std::vector<Index>& landmarks);

class LinearBeltrami {
 public:
  /// Borrows the mesh. The multigrid is set up once, for `face_mu`, which has norms below 1.
  LinearBeltrami(Job& job, const Mesh& mesh, const Pins& pins, Span<const Vec2> face_mu);

  void set_coefficient(Span<const Vec2> face_mu);

  /// Moves the free coordinates until the residual has shrunk by the factor `reduction`.
  void relax(Span<Vec2> image, double reduction);

  /// The same for another homogeneous system that resembles the stiffness matrix, and whose rows
  /// of pinned coordinates are 0. It need not be symmetric; `steps` are for smoothed_cycle().
  void relax(Span<Vec2> image, double reduction, LinearMap system, Span<const double> steps);

  MeshSpans mesh() const { return mesh_; }
  CsrSpans stiffness() const { return stiffness_.offsets.empty() ? first_stiffness_ : stiffness_; }
  Span<const kernels::BeltramiVertex> vertices() const { return vertices_; }

 private:
  SparseMatrix assemble_stiffness(Span<const Vec2> face_mu) const;
  void precondition(Span<const double> residual, Span<double> correction);

  Job& job_;
  DeviceMesh mesh_;
  Array<kernels::BeltramiVertex> vertices_;
  SparseMatrix first_stiffness_;
  SparseMatrix stiffness_;
  std::array<std::unique_ptr<SpdSolver>, 2> multigrids_;
  Array<double> column_, cycled_column_;
};

}  // namespace conformesh

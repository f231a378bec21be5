// The lattice around a surface, ready for the harmonic maps of Wu and Yau.
//
// The paper has its user cut loops and mark the boundary. Here each lattice vertex is anchored at a
// nearby vertex of the mesh instead, which tells it its sheet, its side of any cut, and whether it
// overhangs the boundary. The energy is the lattice's alone.
#pragma once

#include "device/job.hpp"
#include "kernels/lattice/shell.hpp"
#include "lattice/lattice.hpp"
#include "meshing/surface.hpp"
#include "solve/sparse.hpp"

namespace conformesh {

class Shell {
 public:
  /// Takes the size from `options`, or refines until the lattice has the surface's topology. Warns
  /// if it has not. The mesh must stay unchanged meanwhile.
  Shell(Job& job, const Surface& surface, const LatticeOptions& options);

  Index vertex_count() const { return lattice_.vertex_count(); }
  ShellSpans spans() const { return {lattice_.spans(), mesh_, first_half_edges_, anchors_}; }
  CsrSpans laplacian() const { return laplacian_; }

  /// For each lattice vertex, the boundary half-edge that it lies beyond, or kNone.
  Span<const Index> overhangs() const { return overhangs_; }

  /// The number of cells across a square as large as the surface.
  double cells_across() const { return cells_across_; }

  /// Values on the lattice, at the mesh's vertices. Value is double or Vec3.
  template <class Value>
  Array<Value> interpolate(Device& device, const Array<Value>& values) const {
    Array<Value> out(device, first_half_edges_.size());
    launch(device, out.size(), kernels::InterpolateShell<Value>{spans(), values, out});
    return out;
  }

 private:
  struct Sampled;
  Shell(Job& job, const Mesh& mesh, Sampled sampled);
  static Sampled choose_lattice(Job& job, const Surface& surface, const LatticeOptions& options);

  Lattice lattice_;
  DeviceMesh mesh_;
  Array<Index> first_half_edges_;
  Array<Index> anchors_;
  Array<Index> overhangs_;
  SparseMatrix laplacian_;
  double cells_across_;
};

}  // namespace conformesh

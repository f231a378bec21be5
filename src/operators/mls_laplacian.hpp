// The MLS Laplace-Beltrami operator on 25-point neighbourhoods, and Dirichlet problems with it.
#pragma once

#include "device/job.hpp"
#include "operators/mls.hpp"
#include "solve/sparse.hpp"

namespace conformesh {

/// The operator is unsymmetric and, with some weights, indefinite. The mesh gives the frames, the
/// rows of the points whose fit is unsound, and the multigrid that preconditions BiCGStab.
class MlsLaplacian {
 public:
  MlsLaplacian(Job& job, MeshSpans mesh, Span<const Index> first_half_edges, MlsWeight weight);

  /// out = -areas() * Laplacian(in), for two functions.
  void apply(Span<const Vec2> in, Span<Vec2> out) const;

  /// Makes `values` harmonic outside `fixed`, starting from what they are, until the residual has
  /// shrunk by the factor `reduction`. If that fails, blend() is raised and it is tried again.
  void extend(Span<Vec2> values, Span<const Index> fixed, double reduction);

  /// The share of the cotangent Laplacian in every row; 0 at first.
  double blend() const { return blend_; }
  /// Raises it to 1/8, then doubles it. False if it is 1 already.
  bool raise_blend();

  Span<const Index> neighbours() const { return neighbours_; }
  Span<const double> areas() const { return areas_; }
  Span<const std::uint8_t> sound_rows() const { return sound_; }

 private:
  Job& job_;
  SparseMatrix cotangent_;
  Array<Index> neighbours_;
  Array<double> weights_;
  Array<double> areas_;
  Array<std::uint8_t> sound_;
  double blend_ = 0;
};

}  // namespace conformesh

// Carries a map between a mesh's atlas and its shell; see src/maps/handles/shell_atlas.hpp.
#pragma once

#include "kernels/handles/harmonic.hpp"
#include "kernels/lattice/shell.hpp"

namespace conformesh::kernels {

struct AnchoredAtlas {
  ShellSpans shell;
  AtlasSpans atlas;

  /// Composes the steps of a short walk from mesh vertex a to b. The identity if there is none.
  CONFORMESH_HD bool find_step(Index a, Index b, Motion& step) const {
    // Both directions must take the same walk, to be inverses even around a thin tube.
    for (int attempt = 0; attempt < 2; ++attempt) {
      const bool forward = (a < b) == (attempt == 0);
      step = {};
      const auto append = [&](Index h) { step = atlas.geometry.compose(step, atlas.steps[h]); };
      if (!shell.walk(forward ? a : b, forward ? b : a, append)) continue;
      if (!forward) step = inverse(step);
      return true;
    }
    step = {};
    return false;
  }
};

struct InheritSteps {
  AnchoredAtlas anchored;
  CsrSpans laplacian;
  Span<Motion> steps;

  CONFORMESH_HD void operator()(Index i) const {
    const Span<const Index> anchors = anchored.shell.anchors;
    for (Index k = laplacian.offsets[i]; k < laplacian.offsets[i + 1]; ++k) {
      Motion step;
      anchored.find_step(anchors[i], anchors[laplacian.columns[k]], step);
      steps[k] = step;
    }
  }
};
CONFORMESH_KERNEL(InheritSteps);

/// Trilinear interpolation in each mesh vertex's own frame, where its cell is near the origin.
struct InterpolateShifts {
  AnchoredAtlas anchored;
  Span<const Motion> lattice_shifts;
  Span<Motion> shifts;

  CONFORMESH_HD void operator()(Index v) const {
    const ShellSpans& shell = anchored.shell;
    const Geometry geometry = anchored.atlas.geometry;
    Vec2 sum{0, 0};
    double total = 0;
    shell.lattice.for_each_corner(shell.mesh.points[v], [&](Index corner, double weight) {
      Motion step;
      if (!anchored.find_step(v, shell.anchors[corner], step)) weight *= kOtherSheet;
      sum += weight * position(geometry.compose(step, lattice_shifts[corner]));
      total += weight;
    });
    shifts[v] = geometry.translation_to(sum / total);
  }
};
CONFORMESH_KERNEL(InterpolateShifts);

/// Sums of w z^2 and of w |z|^2 over edges with the image z. The first is the Hopf differential;
/// their quotient is twice the Beltrami coefficient, to first order.
struct Stress {
  Vec2 shear;
  double energy;
};

/// A quadratic differential of a motion's inner frame, as its outer frame sees it.
CONFORMESH_HD inline Vec2 carried_shear(Motion motion, Vec2 shear) {
  const Vec2 turn = complex_quotient(motion.a, conjugate(motion.a));
  return complex_product(complex_product(turn, turn), shear);
}

/// The stress at each lattice vertex in its anchor's frame, and a matrix that sums by anchor.
struct LatticeStress {
  GraphSteps graph;
  Span<const Motion> shifts;
  Span<const Index> anchors;
  Span<Stress> stresses;
  Span<Triplet> by_anchor;

  CONFORMESH_HD void operator()(Index i) const {
    Stress sum{{0, 0}, 0};
    graph.for_each_spring(i, [&](Index, double weight, Motion step) {
      const Vec2 z = position(step);
      sum.shear += weight * complex_product(z, z);
      sum.energy += weight * norm2(z);
    });
    stresses[i] = {carried_shear(shifts[i], sum.shear), sum.energy};
    by_anchor[i] = {anchors[i], i, 1};
  }
};
CONFORMESH_KERNEL(LatticeStress);

struct PoolStress {
  AnchoredAtlas anchored;
  Span<const Stress> in;
  Span<Stress> out;

  CONFORMESH_HD void operator()(Index v) const {
    const MeshSpans& mesh = anchored.shell.mesh;
    const Index first = anchored.shell.first_half_edges[v];
    Stress sum = in[v];
    Index h = first;
    do {
      sum.shear += carried_shear(anchored.atlas.steps[h], in[mesh.head(h)].shear);
      sum.energy += in[mesh.head(h)].energy;
      h = mesh.turn(h);
    } while (h != first);
    out[v] = sum;
  }
};
CONFORMESH_KERNEL(PoolStress);

/// Shortens each edge by as much as the map stretches its direction.
struct RelieveStress {
  AnchoredAtlas anchored;
  Span<const Stress> stresses;
  double fraction;
  Span<double> lengths;

  CONFORMESH_HD void operator()(Index h) const {
    constexpr double kLargestStrain = 0.2;
    const MeshSpans& mesh = anchored.shell.mesh;
    const double energy = stresses[mesh.tail(h)].energy + stresses[mesh.head(h)].energy;
    if (!(energy > 0)) return;
    const double strain = 0.5 * (shear_along(h) + shear_along(mesh.twins[h])) / energy;
    lengths[h] *= std::exp(-fraction * lesser(greater(strain, -kLargestStrain), kLargestStrain));
  }

  CONFORMESH_HD double shear_along(Index h) const {
    const Vec2 z = position(anchored.atlas.steps[h]);
    if (!(norm2(z) > 0)) return 0;
    return dot(stresses[anchored.shell.mesh.tail(h)].shear, complex_product(z, z)) / norm2(z);
  }
};
CONFORMESH_KERNEL(RelieveStress);

}  // namespace conformesh::kernels

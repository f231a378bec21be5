// The per-point steps of the maps onto the disk and the rectangle.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/core/reduction.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh::kernels {

/// The area of the faces around each vertex.
struct FanAreas {
  MeshSpans mesh;
  Span<const Index> first;
  Span<double> areas;

  CONFORMESH_HD void operator()(Index v) const {
    double twice = 0;
    Index h = first[v];
    do {
      twice +=
          norm(area_normal(mesh.points[v], mesh.points[mesh.head(h)], mesh.points[mesh.apex(h)]));
      h = mesh.turn(h);
    } while (h != first[v] && h != kNone);
    areas[v] = twice / 2;
  }
};
CONFORMESH_KERNEL(FanAreas);

struct FindDeepest {
  Span<const double> depth;
  CONFORMESH_HD ArgMin operator()(Index v) const { return {-depth[v], v}; }
};
CONFORMESH_KERNEL(FindDeepest);

/// x' L x and y' L y.
struct SumDirichletEnergies {
  CsrSpans laplacian;
  Span<const double> x;
  Span<const double> y;

  CONFORMESH_HD Sum<2> operator()(Index v) const {
    Sum<2> sum;
    for (Index slot = laplacian.offsets[v]; slot < laplacian.offsets[v + 1]; ++slot) {
      const Index other = laplacian.columns[slot];
      sum.value[0] -= laplacian.values[slot] * square(x[other] - x[v]) / 2;
      sum.value[1] -= laplacian.values[slot] * square(y[other] - y[v]) / 2;
    }
    return sum;
  }
};
CONFORMESH_KERNEL(SumDirichletEnergies);

struct PairCoordinates {
  Span<const double> x;
  Span<const double> y;
  double height;
  Span<Vec2> image;

  CONFORMESH_HD void operator()(Index v) const { image[v] = {x[v], height * y[v]}; }
};
CONFORMESH_KERNEL(PairCoordinates);

/// The Laplacian, with inverse distances as weights, of the graph that joins two points if either
/// is among the other's k nearest. A point has 3 k + 1 triplets.
struct NeighbourGraphTriplets {
  Span<const Vec3> points;
  Span<const Index> neighbours;
  int k;
  Span<Triplet> triplets;

  CONFORMESH_HD bool lists(Index v, Index other) const {
    for (int slot = 0; slot < k; ++slot) {
      if (neighbours[std::int64_t{v} * k + slot] == other) return true;
    }
    return false;
  }

  CONFORMESH_HD void operator()(Index v) const {
    std::int64_t out = std::int64_t{v} * (3 * k + 1);
    double diagonal = 0;
    for (int slot = 0; slot < k; ++slot) {
      const Index other = neighbours[std::int64_t{v} * k + slot];
      const double weight = other == kNone ? 0 : 1 / norm(points[other] - points[v]);
      const Index unlisted_row = other == kNone || lists(other, v) ? kNone : other;
      triplets[out++] = {v, other, -weight};
      triplets[out++] = {unlisted_row, v, -weight};
      triplets[out++] = {unlisted_row, other, weight};
      diagonal += weight;
    }
    triplets[out] = {v, v, diagonal};
  }
};
CONFORMESH_KERNEL(NeighbourGraphTriplets);

}  // namespace conformesh::kernels

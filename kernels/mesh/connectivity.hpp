// Finds the twins and the first half-edges of a list of triangles.
#pragma once

#include "kernels/core/atomic.hpp"
#include "kernels/core/half_edge.hpp"

namespace conformesh::kernels {

/// A half-edge rises if its head has a higher number than its tail.
struct CountRising {
  Span<const Index> corners;
  Span<Index> counts;
  Span<Index> twins;

  CONFORMESH_HD void operator()(Index f) const {
    for (int k = 0; k < 3; ++k) {
      const Index tail = corners[3 * f + k];
      if (tail < corners[3 * f + (k + 1) % 3]) atomic_add(counts[tail], 1);
      twins[3 * f + k] = kNone;
    }
  }
};
CONFORMESH_KERNEL(CountRising);

struct RisingEdge {
  Index head, half_edge;
};

/// Advances each vertex's offset to the end of its list, whose order is arbitrary.
struct ListRising {
  Span<const Index> corners;
  Span<Index> offsets;
  Span<RisingEdge> rising;

  CONFORMESH_HD void operator()(Index f) const {
    for (int k = 0; k < 3; ++k) {
      const Index tail = corners[3 * f + k];
      const Index head = corners[3 * f + (k + 1) % 3];
      if (tail < head) rising[atomic_add(offsets[tail], 1)] = {head, 3 * f + k};
    }
  }
};
CONFORMESH_KERNEL(ListRising);

/// Each falling half-edge looks up its rising twin. No half-edge may occur twice.
struct PairTwins {
  Span<const Index> corners;
  Span<const Index> ends;
  Span<const RisingEdge> rising;
  Span<Index> twins;

  CONFORMESH_HD void operator()(Index f) const {
    for (int k = 0; k < 3; ++k) {
      const Index tail = corners[3 * f + k];
      const Index head = corners[3 * f + (k + 1) % 3];
      if (tail <= head) continue;
      Index twin = kNone;
      for (Index slot = head == 0 ? 0 : ends[head - 1]; slot < ends[head]; ++slot) {
        twin = greater(twin, rising[slot].head == tail ? rising[slot].half_edge : kNone);
      }
      twins[3 * f + k] = twin;
      if (twin != kNone) twins[twin] = 3 * f + k;
    }
  }
};
CONFORMESH_KERNEL(PairTwins);

/// Boundary half-edges are offered as negative numbers, so that they win the minimum.
struct OfferFirstHalfEdge {
  MeshSpans mesh;
  Span<Index> first;

  CONFORMESH_HD void operator()(Index h) const {
    atomic_min(first[mesh.tail(h)], mesh.twins[h] == kNone ? ~h : h);
  }
};
CONFORMESH_KERNEL(OfferFirstHalfEdge);

struct DecodeFirstHalfEdge {
  Span<Index> first;
  std::int64_t half_edges;

  CONFORMESH_HD void operator()(Index v) const {
    const Index h = first[v];
    first[v] = h < 0 ? ~h : h < half_edges ? h : kNone;
  }
};
CONFORMESH_KERNEL(DecodeFirstHalfEdge);

}  // namespace conformesh::kernels

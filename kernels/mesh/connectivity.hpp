// Finds the twins and the first half-edges of a list of triangles.
#pragma once

#include "kernels/core/atomic.hpp"
#include "kernels/core/half_edge.hpp"

namespace conformesh::kernels {

struct CountOutgoing {
  Span<const Index> corners;
  Span<Index> counts;
  CONFORMESH_HD void operator()(Index h) const { atomic_add(counts[corners[h]], 1); }
};
CONFORMESH_KERNEL(CountOutgoing);

/// Advances each vertex's offset to the end of its list, whose order is arbitrary.
struct ListOutgoing {
  Span<const Index> corners;
  Span<Index> offsets;
  Span<Index> outgoing;
  CONFORMESH_HD void operator()(Index h) const { outgoing[atomic_add(offsets[corners[h]], 1)] = h; }
};
CONFORMESH_KERNEL(ListOutgoing);

struct FindTwins {
  Span<const Index> corners;
  Span<const Index> ends;
  Span<const Index> outgoing;
  Span<Index> twins;

  CONFORMESH_HD void operator()(Index h) const {
    const Index head = corners[next_edge(h)];
    Index twin = kNone;
    for (Index slot = head == 0 ? 0 : ends[head - 1]; slot < ends[head]; ++slot) {
      const Index g = outgoing[slot];
      if (corners[next_edge(g)] == corners[h]) twin = greater(twin, g);
    }
    twins[h] = twin;
  }
};
CONFORMESH_KERNEL(FindTwins);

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

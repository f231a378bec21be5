// Corrections to a harmonic map on a part of its graph. Residuals are sums of differences between
// neighbours, so they are accurate at the scale of the part, however small its image.
#pragma once

#include "kernels/core/vec.hpp"
#include "kernels/solve/graph.hpp"

namespace conformesh::kernels {

/// How the image of a vertex sits among its neighbours'. Lengths are squared.
struct LocalImage {
  Vec2 pull{0, 0};    ///< sum_j w_ij (z_j - z_i), which is zero where the map is harmonic.
  double weight = 0;  ///< sum_j |w_ij|
  double edge2 = 0;   ///< The weighted mean over the edges.
  double rounding2;   ///< A few units in the last place of the image.

  CONFORMESH_HD LocalImage(const GraphSpans& graph, Span<const Vec2> image, Index i)
      : rounding2(square(0x1p-51) * norm2(image[i])) {
    for (Index k = graph.offsets[i], end = graph.offsets[i + 1]; k < end; ++k) {
      const Vec2 edge = image[graph.neighbours[k]] - image[i];
      pull += graph.weights[k] * edge;
      weight += std::fabs(graph.weights[k]);
      edge2 += std::fabs(graph.weights[k]) * norm2(edge);
    }
    if (weight > 0) edge2 /= weight;
  }

  /// The distance from where the neighbours would put the vertex.
  CONFORMESH_HD double error2() const { return weight > 0 ? norm2(pull) / square(weight) : 0; }
};

/// Minus the largest squared error that is noticeable beside the edges at its vertex.
struct FindNoticeableError {
  static constexpr double kNoticeable = 2e-2;
  GraphSpans graph;
  Span<const Vec2> image;
  Span<const std::uint8_t> is_fixed;

  CONFORMESH_HD ArgMin operator()(Index i) const {
    if (is_fixed[i] != 0) return {};
    const LocalImage local(graph, image, i);
    const double error2 = local.error2();
    if (error2 <= greater(square(kNoticeable) * local.edge2, local.rounding2)) return {};
    return {-error2, i};
  }
};
CONFORMESH_KERNEL(FindNoticeableError);

/// Flags the vertices whose edges are within a margin of an error that their image can express.
struct FlagCrowded {
  static constexpr double kMargin = 1e4;
  GraphSpans graph;
  Span<const Vec2> image;
  Span<const std::uint8_t> is_fixed;
  double error2;
  Span<std::uint8_t> crowded;

  CONFORMESH_HD void operator()(Index i) const {
    crowded[i] = 0;
    if (is_fixed[i] != 0) return;
    const LocalImage local(graph, image, i);
    crowded[i] = local.edge2 < square(kMargin) * error2 && local.rounding2 < error2;
  }
};
CONFORMESH_KERNEL(FlagCrowded);

struct GraphPart {
  GraphSpans graph;
  Span<const Index> vertices;
  Span<const Index> place;  ///< Of each vertex of the graph among `vertices`, or kNone.
};

struct CountPartEdges {
  GraphPart part;
  Span<Index> degrees;

  CONFORMESH_HD void operator()(Index item) const {
    const Index i = part.vertices[item];
    Index degree = 0;
    for (Index k = part.graph.offsets[i]; k < part.graph.offsets[i + 1]; ++k) {
      degree += part.place[part.graph.neighbours[k]] != kNone;
    }
    degrees[item] = degree;
  }
};
CONFORMESH_KERNEL(CountPartEdges);

/// Edges that leave the part become excess. Returns the squared norm of the residual.
struct ListPartEdges {
  GraphPart part;
  Span<const Vec2> image;
  GraphOutput out;
  Span<Vec2> residual;

  CONFORMESH_HD Sum<1> operator()(Index item) const {
    const GraphSpans& graph = part.graph;
    const Index i = part.vertices[item];
    Index slot = out.offsets[item];
    double excess = 0;
    for (Index k = graph.offsets[i]; k < graph.offsets[i + 1]; ++k) {
      const Index place = part.place[graph.neighbours[k]];
      if (place == kNone) {
        excess += graph.weights[k];
      } else {
        out.neighbours[slot] = place;
        out.weights[slot++] = graph.weights[k];
      }
    }
    out.excess[item] = static_cast<float>(excess);
    residual[item] = LocalImage(graph, image, i).pull;
    return {{norm2(residual[item])}};
  }
};
CONFORMESH_KERNEL(ListPartEdges);

struct NarrowResidual {
  Span<const Vec2> residual;
  double unit;
  Span<float> b;

  CONFORMESH_HD void operator()(Index i) const {
    store_row<2>(b, i, Lanes<double>{residual[i].x / unit, residual[i].y / unit});
  }
};
CONFORMESH_KERNEL(NarrowResidual);

struct CorrectPart {
  Span<const Index> vertices;
  Span<const Vec2> correction;
  double unit;
  Span<Vec2> image;

  CONFORMESH_HD void operator()(Index i) const { image[vertices[i]] += unit * correction[i]; }
};
CONFORMESH_KERNEL(CorrectPart);

}  // namespace conformesh::kernels

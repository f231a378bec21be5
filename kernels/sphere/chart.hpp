// The steps from the field of a dipole to the sphere.
#pragma once

#include "kernels/core/vec.hpp"
#include "kernels/solve/graph.hpp"

namespace conformesh::kernels {

struct PlaceCharges {
  Span<const Index> vertices;
  Span<const Vec2> charges;
  Span<float> b;

  CONFORMESH_HD void operator()(Index k) const {
    store_row<2>(b, vertices[k], Lanes<double>{charges[k].x, charges[k].y});
  }
};
CONFORMESH_KERNEL(PlaceCharges);

struct ClearFlags {
  Span<std::uint8_t> flags;
  CONFORMESH_HD void operator()(Index i) const { flags[i] = 0; }
};
CONFORMESH_KERNEL(ClearFlags);

struct RaiseFlags {
  Span<const Index> at;
  Span<std::uint8_t> flags;
  CONFORMESH_HD void operator()(Index k) const { flags[at[k]] = 1; }
};
CONFORMESH_KERNEL(RaiseFlags);

enum class PlaneValue { x, y, modulus };

/// Sort keys for the values at some evenly numbered vertices.
struct SamplePlaneValues {
  Span<const Vec2> image;
  PlaneValue which;
  Span<double> values;

  CONFORMESH_HD void operator()(Index k) const {
    const Vec2 z = image[k * image.size / values.size];
    values[k] = which == PlaneValue::x ? z.x : which == PlaneValue::y ? z.y : norm(z);
  }
};
CONFORMESH_KERNEL(SamplePlaneValues);

/// z becomes M (z - origin), for the matrix with the given rows.
struct MapPlaneAffinely {
  Vec2 origin;
  Vec2 first_row;
  Vec2 second_row;
  Span<Vec2> image;

  CONFORMESH_HD void operator()(Index i) const {
    const Vec2 z = image[i] - origin;
    image[i] = {dot(first_row, z), dot(second_row, z)};
  }
};
CONFORMESH_KERNEL(MapPlaneAffinely);

/// The entries xx, xy, yy of the integral of J J' in the sphere's metric, for the Jacobian J of
/// the map. It is a multiple of the identity if the map is conformal.
struct SumStretch {
  GraphSpans graph;
  Span<const Vec2> image;
  Span<const std::uint8_t> is_source;
  double radius;  ///< Vertices beyond it are too near the pole to count.

  CONFORMESH_HD Sum<3> operator()(Index i) const {
    const Vec2 z = image[i];
    Sum<3> sum;
    if (is_source[i] != 0 || norm2(z) > square(radius)) return sum;
    const double metric = 1 / square(1 + norm2(z));
    for (Index k = graph.offsets[i], end = graph.offsets[i + 1]; k < end; ++k) {
      const Vec2 edge = image[graph.neighbours[k]] - z;
      const Vec2 weighted = (metric * graph.weights[k]) * edge;
      sum.combine({{weighted.x * edge.x, weighted.x * edge.y, weighted.y * edge.y}});
    }
    return sum;
  }
};
CONFORMESH_KERNEL(SumStretch);

/// Counts the vertices beyond a radius, and those of their edges to the inside that are long enough
/// to pass the origin. Inversion would tear such an edge's faces.
struct InspectRim {
  GraphSpans graph;
  Span<const Vec2> image;
  Span<const std::uint8_t> is_source;
  double radius;

  CONFORMESH_HD Sum<2> operator()(Index i) const {
    const Vec2 z = image[i];
    if (norm2(z) <= square(radius)) return {};
    double long_edges = 0;
    for (Index k = graph.offsets[i]; k < graph.offsets[i + 1]; ++k) {
      const Index j = graph.neighbours[k];
      const bool inside = is_source[j] == 0 && norm2(image[j]) <= square(radius);
      long_edges += inside && norm2(image[j] - z) > norm2(z);
    }
    return {{1, long_edges}};
  }
};
CONFORMESH_KERNEL(InspectRim);

/// Inverts the image in the unit circle, and flags the cap around the pole and its complement.
struct InvertPlane {
  double cap_radius;
  Span<const std::uint8_t> is_source;
  Span<Vec2> image;
  Span<std::uint8_t> in_cap;
  Span<std::uint8_t> outside_cap;

  CONFORMESH_HD void operator()(Index i) const {
    constexpr double kTiny = 1e-140;
    const Vec2 z = norm2(image[i]) > square(kTiny) ? image[i] : Vec2{kTiny, 0};
    in_cap[i] = is_source[i] != 0 || norm2(z) > square(cap_radius);
    outside_cap[i] = in_cap[i] == 0;
    image[i] = is_source[i] != 0 ? Vec2{0, 0} : z / norm2(z);
  }
};
CONFORMESH_KERNEL(InvertPlane);

/// Inverse stereographic projection.
struct LiftPlaneToSphere {
  Span<const Vec2> plane;
  Span<Vec3> sphere;

  CONFORMESH_HD void operator()(Index i) const {
    const Vec2 z = plane[i];
    const double scale = 2 / (1 + norm2(z));
    sphere[i] = {scale * z.x, scale * z.y, 1 - scale};
  }
};
CONFORMESH_KERNEL(LiftPlaneToSphere);

}  // namespace conformesh::kernels

// Where a scan is sparse, the neighbourhood of its bare points has pinholes. Samples spread over
// the triangles between the points close them without a larger epsilon, which would fuse parts.
#pragma once

#include <optional>

#include "cloud/point_tree.hpp"

namespace conformesh {

struct FilledPoints {
  Array<Vec3> points;      ///< The given points, then the samples.
  Array<Index> triangles;  ///< For each sample, the triangle that it lies on.
};

/// Empty if that could take more than `most_samples`.
std::optional<FilledPoints> fill_triangles(Device& device, Span<const Vec3> points,
                                           Span<const Index> corners, double cell,
                                           double most_samples);

/// The corners of the local Delaunay triangles. They overlap, and are not oriented.
Array<Index> star_triangles(Device& device, const PointTree& tree);

/// The typical distance between neighbouring points.
double median_spacing(Device& device, const PointTree& tree);

}  // namespace conformesh

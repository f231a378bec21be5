#pragma once

#include "cloud/placement.hpp"
#include "conformesh/points.hpp"
#include "conformesh/report.hpp"
#include "device/array.hpp"
#include "device/job.hpp"

namespace conformesh {

/// Finite, distinct points on the device, in working coordinates and spatial order.
struct Cloud {
  Array<Vec3> points;
  Array<Index> rows;  ///< The input row of each point.
  Placement placement;
  SetAside set_aside;

  Index size() const { return static_cast<Index>(points.size()); }
};

/// Every row of the caller's array as doubles on the device, unchanged. Throws InputError for a
/// view that is malformed or longer than kMaxPoints.
Array<Vec3> import_points(Device& device, PointsView view);

/// Drops non-finite rows, duplicates and, unless told to keep them, points that are absurdly far
/// from the rest. Throws ComputeError if what remains is too few points, or lies on a line.
Cloud clean_cloud(Job& job, Span<const Vec3> input, bool keep_outliers);

/// Keeps an even subsample in which no two points are closer than `spacing`, in input units.
void thin_cloud(Job& job, Cloud& cloud, double spacing);

}  // namespace conformesh

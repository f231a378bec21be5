// Plain measurements of a mapped mesh, independent of src/quality.
#pragma once

#include "conformesh/points.hpp"
#include "device/job.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

Surface closed_surface_of(Job& job, PointsView points);

double mean_angle_error(const Mesh& mesh, const std::vector<Vec3>& image);
double delaunay_ratio(const Mesh& mesh);
double area_in_input_units(const Surface& surface);

/// Faces that are not wound outward in the image, among those with no edge shorter than `resolved`.
int count_folds(const Mesh& mesh, const std::vector<Vec3>& image, double resolved = 0);

/// The mean change in the logarithm of the cross ratio of four random points, which is zero for
/// Moebius maps only.
double distance_from_moebius(const std::vector<Vec3>& points, const std::vector<Vec3>& image);

}  // namespace conformesh

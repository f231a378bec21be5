// The choice of one among the conformal maps onto the sphere, up to a rotation.
#pragma once

#include "device/job.hpp"
#include "kernels/cloud/ring.hpp"

namespace conformesh {

/// Applies the Moebius map that brings the centroid of unit vectors to the origin (Baden, Crane and
/// Kazhdan 2018). It stops short if that would magnify rounding errors over some 500 times, as when
/// half of the vectors coincide.
void centre_on_sphere(Job& job, Span<Vec3> image);

/// Mirrors the image of a closed mesh if it winds the faces inward.
void orient_by_faces(Device& device, Span<const Index> corners, Span<Vec3> image);

/// The same for bare points, whose outside is the side that gives them a positive volume.
void orient_by_stars(Device& device, Span<const Vec3> points, StarSpans stars, Span<Vec3> image);

}  // namespace conformesh

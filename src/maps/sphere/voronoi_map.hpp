#pragma once

#include "device/array.hpp"
#include "device/job.hpp"
#include "kernels/cloud/ring.hpp"

namespace conformesh {

/// The centred conformal map of bare points onto the unit sphere, by their Voronoi Laplacian. The
/// points must sample one closed surface of genus 0. No per-point data leaves the device.
Array<Vec3> voronoi_sphere_map(Job& job, Span<const Vec3> points, StarSpans stars);

}  // namespace conformesh

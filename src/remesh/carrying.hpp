// Carries a tiling of the map back onto the surface.
#pragma once

#include "device/job.hpp"
#include "meshing/surface.hpp"
#include "quality/measure.hpp"
#include "remesh/inverse_map.hpp"
#include "remesh/tiling.hpp"

namespace conformesh {

/// For each vertex of a surface, in input units. Empty where not asked for.
struct SurfaceShape {
  std::vector<Vec3> normals;
  std::vector<double> curvatures;
};

SurfaceShape shape_of(Device& device, const Surface& surface, bool normals, bool curvatures);

/// One surface's new mesh.
struct Patch {
  MapSpace space;
  Tiling tiling;
  Surface surface;  ///< The tiling's triangles, with the nearest input row of each vertex.
  std::vector<RowBlend> blends;
  std::vector<Vec3> normals;
  std::vector<double> curvatures;
};

/// `inverse` and `shape` are those of `surface`. The patch has been validated.
Patch carry_back(Job& job, Tiling tiling, const InverseMap& inverse, const Surface& surface,
                 const SurfaceShape& shape);

void measure_patch(Device& device, const Patch& patch, QualityMeter& meter);

}  // namespace conformesh

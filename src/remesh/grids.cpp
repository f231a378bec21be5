#include "remesh/grids.hpp"

#include <algorithm>

#include "remesh/subdivision.hpp"

namespace conformesh {
namespace {

/// Adaptive refinement stops at this many times the regular count. Only a map that tears or
/// overlaps gets there.
constexpr double kMostGrowth = 6;

/// `squares` counts the cells that the map covers.
Tiling flat_tiling(const InverseMap& map, double squares, int face_size) {
  if (map.space().kind == MapSpace::torus) return torus_tiling(map.space().tau, squares, face_size);
  constexpr double kLeastCoverage = 0.05;
  const Box box = map.image_box();
  const double coverage = map.image_area() / ((box.high.x - box.low.x) * (box.high.y - box.low.y));
  return rectangle_tiling(box, squares / std::max(kLeastCoverage, coverage), face_size);
}

Tiling regular_quads(Device& device, const InverseMap& map, double quads) {
  return map.space().kind == MapSpace::sphere ? cube_tiling(device, quads)
                                              : flat_tiling(map, quads, 4);
}

Tiling clipped(Device& device, const InverseMap& map, Tiling tiling) {
  if (map.space().kind == MapSpace::plane) clip_tiling(device, tiling, map.outside(tiling.places));
  return tiling;
}

/// Searches for the scale that gives the requested count. The base grid and the reach scale
/// together, since with a fixed base the count would jump where many cells are alike.
Tiling adaptive_quads(Job& job, const InverseMap& map, const GridRequest& request) {
  constexpr int kTries = 8;
  constexpr double kTolerance = 0.02;
  const auto miss = [&](const Tiling& tiling) {
    return std::abs(tiling.face_count() / request.faces - 1);
  };
  double faces = request.faces;
  Tiling best{.face_size = 4};
  for (int attempt = 0; attempt < kTries && miss(best) > kTolerance; ++attempt) {
    const double reach = 1.2 * std::sqrt(request.surface_area / faces);
    Subdivision cells(job, regular_quads(job.device(), map, faces / 16), map.space());
    cells.split_while([&](const CellPlaces& places) { return map.wide_cells(places, reach); },
                      static_cast<std::size_t>(kMostGrowth * request.faces));
    Tiling tiling = clipped(job.device(), map, cells.conforming());
    faces /= std::max(tiling.face_count() / request.faces, 0.25);
    if (best.faces.empty() || miss(tiling) < miss(best)) best = std::move(tiling);
  }
  return best;
}

}  // namespace

Tiling quad_grid(Job& job, const InverseMap& map, const GridRequest& request) {
  if (request.adaptive) return adaptive_quads(job, map, request);
  return clipped(job.device(), map, regular_quads(job.device(), map, request.faces));
}

std::vector<Tiling> triangle_grids(Job& job, const InverseMap& map, const GridRequest& request,
                                   int first, int last) {
  const bool spherical = map.space().kind == MapSpace::sphere;
  const int base_depth =
      spherical ? static_cast<int>(std::lround(std::log2(std::max(request.faces / 20, 1.0)) / 2))
                : 0;
  Subdivision cells(job, spherical ? icosahedron_tiling() : flat_tiling(map, request.faces / 2, 3),
                    map.space());
  std::vector<Tiling> levels;
  for (int level = 0; level <= last; ++level) {
    cells.split_to_depth(base_depth + level);
    if (request.adaptive) {
      // Equilateral triangles of the mean area A reach 0.88 sqrt(A). Cells may be twice that.
      const double faces = std::ldexp(request.faces, 2 * level);
      const double reach = 1.75 * std::sqrt(request.surface_area / faces);
      cells.split_while([&](const CellPlaces& places) { return map.wide_cells(places, reach); },
                        static_cast<std::size_t>(kMostGrowth * std::max(faces, 4000.0)));
    }
    if (level >= first) levels.push_back(clipped(job.device(), map, cells.conforming()));
  }
  return levels;
}

}  // namespace conformesh

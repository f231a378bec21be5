// Each coordinate is harmonic, runs from 0 to 1 between two opposite sides and slides along the
// others. The height that makes the two Dirichlet energies equal minimises the conformal energy
// (Meng, Choi and Lui 2016, section 6.3).
#include "maps/flat/rectangle.hpp"

#include <algorithm>

#include "device/algorithms.hpp"
#include "kernels/flat/disk.hpp"
#include "maps/flat/convex_boundary.hpp"
#include "maps/flat/filled_laplacian.hpp"

namespace conformesh {
namespace {

/// Bottom, right, top and left, each with both its corners and in the order of its coordinate.
std::array<Loop, 4> rectangle_sides(const Loop& loop, const Corners& corners) {
  std::array<Loop, 4> sides;
  std::int64_t k = std::find(loop.begin(), loop.end(), corners[0]) - loop.begin();
  for (int s = 0; s < 4; ++s) {
    sides[s] = {corners[s]};
    while (sides[s].back() != corners[(s + 1) % 4]) sides[s].push_back(cyclic(loop, ++k));
    if (s >= 2) std::reverse(sides[s].begin(), sides[s].end());
  }
  return sides;
}

Array<double> potential_between(Job& job, CsrSpans laplacian, const Loop& low, const Loop& high) {
  Device& device = job.device();
  std::vector<Index> fixed = low;
  fixed.insert(fixed.end(), high.begin(), high.end());
  std::vector<double> start(laplacian.rows());
  for (const Index v : high) start[v] = 1;
  Array<double> potential = upload(device, start);
  SpdSolver(job, laplacian, Mirror(device, fixed)).extend(potential, 1, kHarmonicLimits);
  return potential;
}

/// Obtuse faces at the boundary have negative weights, which can swap points that slide along it.
bool put_side_in_order(const Mesh& mesh, const Loop& side, double Vec2::*coordinate,
                       std::vector<Vec2>& image) {
  std::vector<double> positions;
  positions.reserve(side.size());
  for (const Index v : side) positions.push_back(image[v].*coordinate);
  std::vector<double> way = arc_lengths(mesh, side);
  way.pop_back();
  const bool moved = put_in_order(positions, way);
  for (std::size_t k = 0; k < side.size(); ++k) image[side[k]].*coordinate = positions[k];
  return moved;
}

bool put_sides_in_order(const Mesh& mesh, const std::array<Loop, 4>& sides,
                        std::vector<Vec2>& image) {
  bool moved = false;
  for (int s = 0; s < 4; ++s) {
    moved |= put_side_in_order(mesh, sides[s], s % 2 == 0 ? &Vec2::x : &Vec2::y, image);
  }
  return moved;
}

void flip_chords_of_sides(Job& job, Mesh& mesh, const std::array<Loop, 4>& sides) {
  std::vector<std::uint8_t> side_bits(mesh.points.size());
  for (int s = 0; s < 4; ++s) {
    for (const Index v : sides[s]) side_bits[v] |= 1U << s;
  }
  flip_chords(job, mesh, side_bits);
}

}  // namespace

std::vector<Vec2> conformal_rectangle_map(Job& job, Mesh& mesh, const Rim& rim,
                                          const Corners& corners) {
  Device& device = job.device();
  const std::array<Loop, 4> sides = rectangle_sides(rim.outer(), corners);
  flip_chords_of_sides(job, mesh, sides);

  const SparseMatrix laplacian = filled_laplacian(job, mesh, rim);
  const Array<double> x = potential_between(job, laplacian, sides[3], sides[1]);
  const Array<double> y = potential_between(job, laplacian, sides[0], sides[2]);
  const Sum<2> energy =
      reduce(device, laplacian.rows(), kernels::SumDirichletEnergies{laplacian, x, y});
  Array<Vec2> paired(device, laplacian.rows());
  launch(device, laplacian.rows(),
         kernels::PairCoordinates{x, y, std::sqrt(energy.value[0] / energy.value[1]), paired});
  std::vector<Vec2> image = download(device, paired);

  if (put_sides_in_order(mesh, sides, image)) {
    SpdSolver solver(job, laplacian, Mirror(device, rim.outer()));
    image = extend_outline(device, solver, rim.outer(), values_at(image, rim.outer()), image);
  }
  image.resize(mesh.points.size());
  return image;
}

void fit_to_rectangle(Job& job, Mesh& mesh, const Rim& rim, const Corners& corners,
                      std::vector<Vec2>& image) {
  const std::array<Loop, 4> sides = rectangle_sides(rim.outer(), corners);
  flip_chords_of_sides(job, mesh, sides);
  put_sides_in_order(mesh, sides, image);
}

}  // namespace conformesh

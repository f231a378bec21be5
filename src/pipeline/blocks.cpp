#include "pipeline/blocks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cloud/cloud.hpp"
#include "cloud/neighbours.hpp"
#include "cloud/stars.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "kernels/device/library_operands.hpp"
#include "kernels/pipeline/block_checks.hpp"
#include "kernels/pipeline/input_order.hpp"
#include "maps/sphere/voronoi_map.hpp"
#include "operators/laplacian.hpp"
#include "solve/spd_solver.hpp"

namespace conformesh {
namespace {

/// The most columns that the solver takes at once.
constexpr int kWidestSolve = 3;

struct StarredCloud {
  Cloud cloud;
  PointTree tree;
  Stars stars;

  StarredCloud(Job& job, Span<const Vec3> input, bool keep_outliers)
      : cloud(clean_cloud(job, input, keep_outliers)), tree(job.device(), cloud.points) {
    const Stage stage(job, "stars");
    stars = compute_stars(job.device(), tree);
  }

  Array<Vec3> to_rows(Device& device, Span<const Vec3> input, Span<const Vec3> values) const {
    Array<Index> point_of_row = filled(device, input.size, kNone);
    scatter(device, iota(device, cloud.size()), cloud.rows, point_of_row.span());
    Array<Vec3> by_row(device, input.size);
    launch(device, input.size,
           kernels::ValuesToRows{input, point_of_row, cloud.placement.origin, cloud.placement.unit,
                                 tree.spans(), values, by_row});
    return by_row;
  }
};

void require_finite_rows(Device& device, Span<const Vec3> input) {
  const Index row = reduce(device, input.size, kernels::FirstNonFinitePoint{input}).item;
  if (row != kNone) throw InputError(fmt::format("point {} is not finite; remove such rows", row));
}

void require_solvable_matrix(Device& device, CsrSpans matrix) {
  const ArgMin fault = reduce(device, matrix.rows(), kernels::FirstFaultyRow{matrix});
  if (fault.item == kNone) return;
  constexpr const char* kRules[] = {
      "the offsets must rise from 0 to the number of entries",
      "its columns must ascend and lie within the matrix", "its values must be finite",
      "its diagonal entry must be positive", "the matrix must be symmetric"};
  throw InputError(fmt::format("row {} of the matrix is not valid: {}", fault.item,
                               kRules[static_cast<int>(fault.value)]));
}

/// With no mesh to tell the topology, the map itself must: only a closed surface of genus 0 covers
/// the sphere once and keeps its angles. Each triangle belongs to three stars.
void judge_star_images(Job& job, const StarredCloud& starred, Span<const Vec3> image) {
  const Sum<4> sums =
      reduce(job.device(), image.size,
             kernels::MeasureStarImages{starred.cloud.points, starred.stars.rings, image});
  const auto [solid_angle, angle_change, triangles, gaps] = sums.value;
  const double cover = solid_angle / (3 * 4 * kPi);
  const double degrees = angle_change / triangles * 180 / kPi;
  const std::string finding = fmt::format(
      "the image covers {:.0f}% of the sphere and changes angles by {:.1f} degrees, and {} points "
      "lie at a gap",
      100 * cover, degrees, gaps);
  if (!(std::abs(cover - 1) < 0.1 && degrees < 15)) {
    throw ComputeError(fmt::format(
        "the points are not a dense sample of one closed surface of genus 0: {}; use map()",
        finding));
  }
  // A rim has about as many points as the square root of the surface's.
  if (std::abs(cover - 1) > 0.02 || degrees > 5 || gaps > 0.5 * std::sqrt(image.size)) {
    job.warn(fmt::format("the map may be poor: {}; map() also meshes and checks it", finding));
  }
}

}  // namespace

Array<Index> neighbours_by_row(Job& job, Span<const Vec3> input, int k) {
  const Stage stage(job, "neighbours");
  Device& device = job.device();
  require_finite_rows(device, input);
  const Array<Index> rows = spatial_order(device, input);
  const Array<Vec3> sorted = gather(device, input, rows);
  const Array<Index> table = nearest_neighbours(device, PointTree(device, sorted), k);
  Array<Index> by_row(device, table.size());
  launch(device, input.size, kernels::NeighboursToRows{table, rows, k, by_row});
  return by_row;
}

Array<Vec3> normals_by_row(Job& job, Span<const Vec3> input) {
  const StarredCloud starred(job, input, false);
  return starred.to_rows(job.device(), input, starred.stars.normals);
}

LaplacianByRow laplacian_by_row(Job& job, Span<const Vec3> input) {
  Device& device = job.device();
  require_finite_rows(device, input);
  const StarredCloud starred(job, input, true);
  const Cloud& cloud = starred.cloud;
  const Index n = cloud.size();
  if (n != input.size) {
    throw InputError(fmt::format(
        "{} points repeat another, or nearly so, and have no cell; remove them", input.size - n));
  }
  const Stage stage(job, "laplacian");
  const SparseMatrix sorted = voronoi_laplacian(device, cloud.points, starred.stars.spans());
  const Array<double> areas = voronoi_areas(device, cloud.points, starred.stars.spans());
  const std::int64_t entries = sorted.values.size();
  LaplacianByRow out{{{device, n + 1}, {device, entries}, {device, entries}}, {device, n}};
  SparseMatrix& matrix = out.matrix;
  launch(device, n,
         kernels::LengthsAndAreasToRows{sorted.offsets, areas, cloud.placement.unit, cloud.rows,
                                        matrix.offsets, out.areas});
  counts_to_offsets(device, matrix.offsets);
  launch(device, n,
         kernels::MatrixToRows{sorted, cloud.rows, matrix.offsets, matrix.columns, matrix.values});
  return out;
}

int solve_checked(Job& job, CsrSpans matrix, Span<const double> b, Span<double> x, int width,
                  double tolerance) {
  const Stage stage(job, "solve");
  Device& device = job.device();
  require_solvable_matrix(device, matrix);
  SpdSolver solver(job, matrix);
  const auto solve_from_zero = [&](Span<const double> sides, Span<double> out, int columns) {
    fill(device, out, 0.0);
    return solver.solve(sides, out, columns, {tolerance});
  };
  if (width <= kWidestSolve) return solve_from_zero(b, x, width);

  Array<double> side(device, matrix.rows()), column(device, matrix.rows());
  int iterations = 0;
  for (int k = 0; k < width; ++k) {
    launch(device, side.size(), kernels::TakeInterleaved{b, width, k, side});
    iterations = std::max(iterations, solve_from_zero(side, column, 1));
    launch(device, side.size(), kernels::BlendInterleaved{column, 1, 0, width, k, x});
  }
  return iterations;
}

Array<Vec3> sphere_map_by_row(Job& job, Span<const Vec3> input) {
  const StarredCloud starred(job, input, false);
  const Array<Vec3> image = voronoi_sphere_map(job, starred.cloud.points, starred.stars.spans());
  judge_star_images(job, starred, image);
  return starred.to_rows(job.device(), input, image);
}

}  // namespace conformesh

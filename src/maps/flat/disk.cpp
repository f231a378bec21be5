// The Riemann map is exp(-g - i h), with g the Green's function of its centre and h the conjugate.
// So the angle between two boundary points is 2 pi times the flux of g between them, and the inside
// follows by harmonic extension. All solves share one matrix.
#include "maps/flat/disk.hpp"

#include "device/algorithms.hpp"
#include "kernels/flat/disk.hpp"
#include "maps/flat/convex_boundary.hpp"
#include "maps/flat/filled_laplacian.hpp"

namespace conformesh {
namespace {

/// The vertex from which a random walk takes longest to reach the boundary.
Index deepest_vertex(Device& device, const Mesh& mesh, SpdSolver& solver, Index rows) {
  const DeviceMesh spans(device, mesh);
  Array<double> areas = filled(device, rows, 0.0);
  launch(device, mesh.vertex_count(),
         kernels::FanAreas{spans, first_half_edges(device, spans), areas});
  Array<double> depth = filled(device, rows, 0.0);
  solver.solve(areas, depth, 1, {1e-4, kHarmonicLimits.max_iterations});
  return reduce(device, mesh.vertex_count(), kernels::FindDeepest{depth}).item;
}

/// The angle that each vertex of the loop takes up, as seen from `centre`.
std::vector<double> harmonic_measure(Device& device, CsrSpans laplacian, SpdSolver& solver,
                                     const Loop& loop, Index centre) {
  Array<double> source = filled(device, laplacian.rows(), 0.0);
  fill(device, source.span().subspan(centre, 1), -2 * kPi);
  Array<double> green = filled(device, laplacian.rows(), 0.0);
  solver.solve(source, green, 1, kHarmonicLimits);
  multiply(device, laplacian, green, source);
  return download(device, gather(device, source.span(), Mirror(device, loop)));
}

/// A vertex divides its measure between its two edges in proportion to their lengths.
std::vector<Vec2> circle_by_measure(const std::vector<double>& measure,
                                    const std::vector<double>& way) {
  const auto n = static_cast<Index>(measure.size());
  const auto length = [&](Index k) { return way[(k + n) % n + 1] - way[(k + n) % n]; };
  std::vector<double> angles(n + 1);
  for (Index k = 0; k < n; ++k) {
    angles[k + 1] = angles[k] + length(k) * (measure[k] / (length(k - 1) + length(k)) +
                                             cyclic(measure, k + 1) / (length(k) + length(k + 1)));
  }
  put_in_order(angles, way);
  std::vector<Vec2> circle(n);
  for (Index k = 0; k < n; ++k) circle[k] = unit_vector_at(2 * kPi * angles[k] / angles[n]);
  return circle;
}

std::vector<Vec2> map_onto_disk(Job& job, Mesh& mesh, const Rim& rim, bool conformal) {
  Device& device = job.device();
  const Loop& loop = rim.outer();
  flip_chords_of_loop(job, mesh, loop);
  const SparseMatrix laplacian = filled_laplacian(job, mesh, rim);
  SpdSolver solver(job, laplacian, Mirror(device, loop));
  std::vector<Vec2> circle = arc_length_circle(mesh, loop);
  if (conformal && std::ssize(loop) < mesh.vertex_count()) {
    const Index centre = deepest_vertex(device, mesh, solver, laplacian.rows());
    circle = circle_by_measure(harmonic_measure(device, laplacian, solver, loop, centre),
                               arc_lengths(mesh, loop));
  }
  std::vector<Vec2> image =
      extend_outline(device, solver, loop, circle, std::vector<Vec2>(laplacian.rows()));
  image.resize(mesh.points.size());
  return image;
}

}  // namespace

std::vector<Vec2> conformal_disk_map(Job& job, Mesh& mesh, const Rim& rim) {
  return map_onto_disk(job, mesh, rim, true);
}

std::vector<Vec2> harmonic_disk_map(Job& job, Mesh& mesh, const Rim& rim) {
  return map_onto_disk(job, mesh, rim, false);
}

}  // namespace conformesh

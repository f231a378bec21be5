#include "maps/sphere/voronoi_map.hpp"

#include "maps/sphere/centring.hpp"
#include "maps/sphere/dipole_map.hpp"
#include "operators/laplacian.hpp"
#include "solve/spd_solver.hpp"

namespace conformesh {

Array<Vec3> voronoi_sphere_map(Job& job, Span<const Vec3> points, StarSpans stars) {
  const Stage stage(job, "map");
  Device& device = job.device();
  const SparseMatrix laplacian = voronoi_laplacian(device, points, stars);
  const Graph graph = graph_of(device, laplacian);
  const Dipole dipole = choose_dipole(device, graph, points);

  Array<Vec2> field = filled(device, points.size, Vec2{0, 0});
  {
    const Stage solving(job, "solve");
    Array<Vec2> b = filled(device, points.size, Vec2{0, 0});
    scatter(device, dipole.charges, dipole.vertices, b.span());
    SpdSolver(job, laplacian)
        .solve(reinterpret<double>(b.span()), reinterpret<double>(field.span()), 2, {1e-6});
  }
  Array<Vec3> image = field_to_sphere(job, graph, dipole, std::move(field));
  centre_on_sphere(job, image);
  orient_by_stars(device, points, stars, image);
  return image;
}

}  // namespace conformesh

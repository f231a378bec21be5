// The derivative of a conformal map is exp(u + i theta). As in boundary first flattening (Sawhney
// and Crane 2017), the log scale solves L u = -K with u = 0 on the outer boundary, and theta is its
// harmonic conjugate. The map is then fitted to all scaled and rotated edges at once, with a free
// boundary. Laying out the boundary first would let the two sides of a thin strip drift apart.
#include "maps/flat/plane.hpp"

#include "device/algorithms.hpp"
#include "kernels/flat/plane.hpp"
#include "operators/laplacian.hpp"
#include "solve/spd_solver.hpp"

namespace conformesh {
namespace {

constexpr SolveLimits kLogScaleLimits{1e-6, 1000};
constexpr SolveLimits kLayoutLimits{1e-7, 1000};

/// A hole keeps its own corners, and is bent evenly until it turns by -2 pi in all.
void spread_hole_curvature(Device& device, const Mesh& mesh, const Rim& rim, Span<double> excess) {
  if (!rim.has_holes()) return;
  std::vector<double> values = download(device, excess);
  for (auto hole = rim.loops.begin() + 1; hole != rim.loops.end(); ++hole) {
    double total = -2 * kPi;
    for (const Index v : *hole) total += std::exchange(values[v], 0);
    const std::vector<double> way = arc_lengths(mesh, *hole);
    for (Index k = 0; k < std::ssize(*hole); ++k) {
      const double half_share = total * (way[k + 1] - way[k]) / (2 * way.back());
      values[(*hole)[k]] += half_share;
      values[cyclic(*hole, k + 1)] += half_share;
    }
  }
  copy(device, Mirror(device, values), excess);
}

/// Turns each face so that it agrees with a neighbour about the direction of their common side.
/// The scaled surface is flat, so the way by which a face is reached does not matter.
std::vector<double> rotate_faces_to_agree(Job& job, const Mesh& mesh,
                                          const Array<double>& side_directions) {
  const HostView direction(job.device(), side_directions);
  std::vector<double> rotation(mesh.face_count(), HUGE_VAL);
  std::vector<Index> queue{0};
  queue.reserve(mesh.face_count());
  rotation[0] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    if (next % 65536 == 0) job.poll();
    const Index f = queue[next];
    for (Index h = 3 * f; h < 3 * f + 3; ++h) {
      const Index g = mesh.twins[h];
      if (g == kNone || rotation[g / 3] != HUGE_VAL) continue;
      const double angle = rotation[f] + direction[h] + kPi - direction[g];
      rotation[g / 3] = angle - 2 * kPi * std::floor(angle / (2 * kPi));
      queue.push_back(g / 3);
    }
  }
  return rotation;
}

/// The right-hand side whose solution is the map.
Array<Vec2> conformal_edge_divergence(Job& job, const Mesh& mesh, const Rim& rim, MeshSpans spans,
                                      Span<const double> weights, CsrSpans laplacian) {
  Device& device = job.device();
  const Index n = mesh.vertex_count();
  const Array<Index> first = first_half_edges(device, spans);
  Array<double> angles(device, mesh.half_edge_count());
  launch(device, mesh.face_count(), kernels::TailAngles{spans, angles});

  Array<double> log_scale = filled(device, n, 0.0);
  if (std::ssize(rim.outer()) < n) {
    Array<double> excess(device, n);
    launch(device, n, kernels::AngleExcess{spans, first, angles, excess});
    spread_hole_curvature(device, mesh, rim, excess);
    SpdSolver(job, laplacian, Mirror(device, rim.outer()))
        .solve(excess, log_scale, 1, kLogScaleLimits);
  }

  launch(device, mesh.face_count(), kernels::SideDirections{spans, weights, log_scale, angles});
  const std::vector<double> rotations = rotate_faces_to_agree(job, mesh, angles);
  Array<Vec2> divergence(device, n);
  launch(device, n,
         kernels::EdgeDivergence{spans, first, weights, log_scale, angles,
                                 Mirror(device, rotations), divergence});
  return divergence;
}

/// The gradient of the image's area. Solving with it as the right-hand side keeps a conformal map,
/// and removes the terms c log|z| by which a least-squares fit closes the gaps around holes.
std::vector<Vec2> image_area_gradient(const Rim& rim, const std::vector<Vec2>& image) {
  std::vector<Vec2> gradient(image.size(), Vec2{0, 0});
  for (const Loop& loop : rim.loops) {
    for (Index k = 0; k < std::ssize(loop); ++k) {
      const Vec2 chord = image[cyclic(loop, k + 1)] - image[cyclic(loop, k - 1)];
      gradient[loop[k]] = {chord.y / 2, -chord.x / 2};
    }
  }
  return gradient;
}

Vec2 centre_of_loop(const Loop& loop, const std::vector<Vec2>& image) {
  Vec2 centre{0, 0};
  for (const Index v : loop) centre += image[v] / static_cast<double>(loop.size());
  return centre;
}

}  // namespace

Vec2 upright_rotation(const Mesh& mesh, const Loop& loop, const std::vector<Vec2>& image) {
  const Vec2 centre = centre_of_loop(loop, image);
  Vec2 best{0, 0};
  for (const double sign : {1.0, -1.0}) {
    Vec2 match[3] = {};
    for (const Index v : loop) {
      const Vec3 p = mesh.points[v];
      const Vec2 z = conjugate(image[v] - centre);
      match[0] += complex_product({sign * p.x, p.y}, z);
      match[1] += complex_product({sign * p.z, p.y}, z);
      match[2] += complex_product({sign * p.x, p.z}, z);
    }
    for (const Vec2 candidate : match) {
      if (norm2(candidate) > norm2(best)) best = candidate;
    }
  }
  return norm2(best) > 0 ? best / norm(best) : Vec2{1, 0};
}

void move_image(Device& device, std::vector<Vec2>& image, Vec2 centre, Vec2 factor) {
  const Mirror moved(device, image);
  launch(device, std::ssize(image), kernels::MoveBySimilarity{centre, factor, moved});
  moved.write_back();
}

std::vector<Vec2> free_boundary_map(Job& job, const Mesh& mesh, const Rim& rim, double unit) {
  Device& device = job.device();
  const DeviceMesh on_device(device, mesh);
  Array<double> weights = half_cotangents(device, on_device);
  const SparseMatrix laplacian = mesh_laplacian(device, on_device, weights);
  const Array<Vec2> divergence =
      conformal_edge_divergence(job, mesh, rim, on_device, weights, laplacian);
  weights = {};

  SpdSolver solver(job, laplacian);
  Array<Vec2> layout = filled(device, mesh.vertex_count(), Vec2{0, 0});
  const auto solve_for = [&](Span<const Vec2> right_side) {
    solver.solve(reinterpret<const double>(right_side), reinterpret<double>(layout.span()), 2,
                 kLayoutLimits);
    return download(device, layout);
  };
  std::vector<Vec2> image = solve_for(divergence);
  if (rim.has_holes()) image = solve_for(upload(device, image_area_gradient(rim, image)));

  move_image(device, image, centre_of_loop(rim.outer(), image),
             unit * upright_rotation(mesh, rim.outer(), image));
  return image;
}

}  // namespace conformesh

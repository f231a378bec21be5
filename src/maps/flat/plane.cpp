// The derivative of a conformal map is exp(u + i theta). As in boundary first flattening (Sawhney
// and Crane 2017), the log scale solves L u = -K with u = 0 on the outer boundary, and theta is its
// harmonic conjugate. The map is then fitted to all scaled and rotated edges at once, with a free
// boundary. Laying out the boundary first would let the two sides of a thin strip drift apart.
#include "maps/flat/plane.hpp"

#include "device/algorithms.hpp"
#include "kernels/flat/plane.hpp"
#include "meshing/editing.hpp"
#include "operators/laplacian.hpp"
#include "solve/plane_solver.hpp"

namespace conformesh {
namespace {

Graph fan_laplacian(Device& device, kernels::VertexFans fans, Span<const double> weights,
                    Span<const std::uint8_t> is_fixed = {}) {
  const std::int64_t n = fans.first.size;
  Array<Index> degrees(device, n + 1);
  launch(device, n, kernels::ListFreeFanEdges{fans, weights, is_fixed, degrees, {}});
  Graph graph = Graph::with_degrees(device, std::move(degrees));
  launch(device, n, kernels::ListFreeFanEdges{fans, weights, is_fixed, {}, graph.output()});
  return graph;
}

struct RightSide {
  Array<Vec2> values;
  double norm;
  Vec2 mean{0, 0};  ///< Taken off first, for a singular Laplacian.
};

/// Adds the solution of L z = b to `sum`.
void add_solution(Job& job, GraphSpans laplacian, bool singular, RightSide b, double tolerance,
                  Span<Vec2> sum) {
  if (b.norm == 0) return;
  Device& device = job.device();
  Array<float> narrowed(device, 2 * sum.size);
  launch(device, sum.size, kernels::NarrowLayoutResidual{b.values, b.mean, b.norm, narrowed});
  b.values = {};
  const Array<Vec2> solution =
      solve_in_plane(job, laplacian, singular, std::move(narrowed), tolerance);
  launch(device, sum.size, kernels::CorrectLayout{solution, b.norm, sum});
}

/// A hole keeps its own corners, and is bent evenly until it turns by -2 pi in all.
void spread_hole_curvature(Device& device, const Mesh& mesh, const Rim& rim, Span<Vec2> excess) {
  if (!rim.has_holes()) return;
  std::vector<Vec2> values = download(device, excess);
  for (auto hole = rim.loops.begin() + 1; hole != rim.loops.end(); ++hole) {
    double total = -2 * kPi;
    for (const Index v : *hole) total += std::exchange(values[v].x, 0);
    const std::vector<double> way = arc_lengths(mesh, *hole);
    for (Index k = 0; k < std::ssize(*hole); ++k) {
      const double half_share = total * (way[k + 1] - way[k]) / (2 * way.back());
      values[(*hole)[k]].x += half_share;
      values[cyclic(*hole, k + 1)].x += half_share;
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
    if (next + 16 < queue.size()) {  // The search's front is scattered through memory.
      const Index soon = 3 * queue[next + 8];
      for (Index h = soon; h < soon + 3; ++h) {
        const Index g = greater(mesh.twins[h], 0);
        __builtin_prefetch(&rotation[g / 3]);
        __builtin_prefetch(&direction[g]);
      }
      __builtin_prefetch(&mesh.twins[3 * std::int64_t{queue[next + 16]}]);
    }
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

/// The log scale that flattens the surface and is zero on its outer boundary, as first coordinates.
Array<Vec2> flattening_log_scale(Job& job, const Mesh& mesh, const Rim& rim,
                                 kernels::VertexFans fans, Span<const double> weights,
                                 Span<const double> angles) {
  Device& device = job.device();
  const Index n = mesh.vertex_count();
  std::vector<std::uint8_t> on_outline(n);
  for (const Index v : rim.outer()) on_outline[v] = 1;
  const Mirror is_fixed(device, on_outline);
  Array<Vec2> excess(device, n);
  launch(device, n, kernels::AngleExcess{fans, angles, is_fixed, excess});
  spread_hole_curvature(device, mesh, rim, excess);
  const double curvature = std::sqrt(reduce(device, n, kernels::SumSquaredNorms{excess}).value[0]);
  // The residual is curvature that is left over, in radians. The fit absorbs a little of it.
  const double tolerance = lesser(greater(1e-4 / curvature, 1e-4), 3e-3);
  Array<Vec2> log_scale = filled(device, n, Vec2{0, 0});
  add_solution(job, fan_laplacian(device, fans, weights, is_fixed), false,
               {std::move(excess), curvature}, tolerance, log_scale);
  return log_scale;
}

/// The right-hand side whose solution is the map.
Array<Vec2> conformal_edge_divergence(Job& job, const Mesh& mesh, const Rim& rim,
                                      kernels::VertexFans fans, Span<const double> weights) {
  Device& device = job.device();
  Array<double> angles(device, mesh.half_edge_count());
  launch(device, mesh.face_count(), kernels::TailAngles{fans.mesh, angles});
  const Array<Vec2> log_scale = flattening_log_scale(job, mesh, rim, fans, weights, angles);
  launch(device, mesh.face_count(), kernels::SideDirections{fans.mesh, weights, log_scale, angles});
  const std::vector<double> rotations = rotate_faces_to_agree(job, mesh, angles);
  Array<Vec2> divergence(device, mesh.vertex_count());
  launch(device, mesh.vertex_count(),
         kernels::EdgeDivergence{fans, weights, log_scale, angles, Mirror(device, rotations),
                                 divergence});
  return divergence;
}

/// Solves L z = b from the given z. A round gains about four digits, and another is needed only
/// where the map has shrunk the edges so far that the residual shows beside them. A few close pairs
/// of points do not count.
void solve_layout(Job& job, GraphSpans laplacian, Span<const Vec2> right_side, Span<Vec2> image) {
  constexpr double kTolerance = 3e-4;
  constexpr int kMostRounds = 4;
  Device& device = job.device();
  const Index n = laplacian.size();
  const int least_rounds = n < 20000 ? 2 : 1;  // Where it costs nothing, a flat sheet stays exact.
  for (int round = 0; round < kMostRounds; ++round) {
    Array<Vec2> residual(device, n);
    const kernels::LayoutResidual measured =
        reduce(device, n, kernels::MeasureLayoutResidual{laplacian, right_side, image, residual});
    if (round >= least_rounds && measured.noticeable <= n / 10000) return;
    add_solution(job, laplacian, true,
                 {std::move(residual), std::sqrt(measured.norm2), measured.sum / n}, kTolerance,
                 image);
  }
}

/// The gradient of the image's area is L z for a conformal z, and zero for the terms c log|z| by
/// which a least-squares fit closes the gaps around holes. Solving with it as the right-hand side
/// removes those terms. It includes what raising the boundary's negative weights has added to L z.
std::vector<Vec2> image_area_gradient(const Mesh& mesh, const std::vector<Vec2>& image) {
  std::vector<Vec2> gradient(image.size(), Vec2{0, 0});
  for (const Index h : boundary_half_edges(mesh)) {
    const Vec3 u = mesh.points[mesh.tail(h)] - mesh.points[mesh.apex(h)];
    const Vec3 v = mesh.points[mesh.head(h)] - mesh.points[mesh.apex(h)];
    const double weight = dot(u, v) / (2 * greater(norm(cross(u, v)), 1e-5 * norm2(u - v)));
    const double raised = greater(kernels::RaiseNegativeWeights::kLeastWeight - weight, 0.0);
    const Vec2 edge = image[mesh.head(h)] - image[mesh.tail(h)];
    gradient[mesh.tail(h)] += complex_product(edge, {-raised, -0.5});
    gradient[mesh.head(h)] += complex_product(edge, {raised, -0.5});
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
  const MeshSpans spans = on_device;
  Array<double> weights = half_cotangents(device, spans);
  launch(device, mesh.half_edge_count(), kernels::RaiseNegativeWeights{spans.twins, weights});
  const Array<Index> first = first_half_edges(device, spans);
  const Array<Vec2> divergence = conformal_edge_divergence(job, mesh, rim, {spans, first}, weights);
  const Graph laplacian = fan_laplacian(device, {spans, first}, weights);
  weights = {};

  Array<Vec2> layout = filled(device, mesh.vertex_count(), Vec2{0, 0});
  solve_layout(job, laplacian, divergence, layout);
  if (rim.has_holes()) {
    const std::vector<Vec2> gradient = image_area_gradient(mesh, download(device, layout));
    solve_layout(job, laplacian, Mirror(device, gradient), layout);
  }
  std::vector<Vec2> image = download(device, layout);
  move_image(device, image, centre_of_loop(rim.outer(), image),
             unit * upright_rotation(mesh, rim.outer(), image));
  return image;
}

}  // namespace conformesh

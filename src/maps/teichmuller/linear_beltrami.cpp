#include "maps/teichmuller/linear_beltrami.hpp"

#include <algorithm>

#include "conformesh/error.hpp"
#include "meshing/delaunay.hpp"
#include "operators/laplacian.hpp"
#include "operators/smoothed_cycle.hpp"

namespace conformesh {
namespace {

/// A free boundary needs hundreds, since the multigrid does not see the area term.
constexpr int kMaxBeltramiIterations = 5000;

std::vector<kernels::BeltramiVertex> beltrami_vertices(const Mesh& mesh, const Pins& pins) {
  std::vector<kernels::BeltramiVertex> vertices;
  vertices.reserve(pins.free.size());
  for (const Vec2 free : pins.free) vertices.push_back({free, kNone, kNone});
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (mesh.twins[h] != kNone) continue;
    vertices[mesh.tail(h)].next = mesh.head(h);
    vertices[mesh.head(h)].previous = mesh.tail(h);
  }
  return vertices;
}

std::vector<Index> pinned_in(const Pins& pins, int axis) {
  std::vector<Index> pinned;
  for (Index i = 0; i < std::ssize(pins.free); ++i) {
    if ((axis == 0 ? pins.free[i].x : pins.free[i].y) == 0) pinned.push_back(i);
  }
  return pinned;
}

}  // namespace

Mesh planar_mesh(Job& job, const std::vector<Vec2>& points) {
  Triangulation faces = planar_delaunay(job, points);
  Mesh mesh{{}, std::move(faces.corners), std::move(faces.twins)};
  std::vector<bool> used(points.size());
  for (const Index vertex : mesh.corners) used[vertex] = true;
  if (std::find(used.begin(), used.end(), false) != used.end()) {
    throw ComputeError(
        "the conformal map crowds points together, as it does on long thin parts; crop them off");
  }
  mesh.points.reserve(points.size());
  for (const Vec2 p : points) mesh.points.push_back({p.x, p.y, 0});
  return mesh;
}

Pins pins_of(const Matching& matching, const std::vector<Vec2>& points,
             const std::vector<Index>& landmarks) {
  const double height = matching.source.height;
  Pins pins;
  for (const Vec2 p : points) {
    pins.image.push_back({p.x, p.y / height * matching.target.height});
    pins.free.push_back({p.x == 0 || p.x == 1 ? 0.0 : 1.0, p.y == 0 || p.y == height ? 0.0 : 1.0});
  }
  for (std::size_t j = 0; j < landmarks.size(); ++j) {
    pins.pin(landmarks[j], matching.target.landmarks[j]);
  }
  return pins;
}

LinearBeltrami::LinearBeltrami(Job& job, const Mesh& mesh, const Pins& pins,
                               Span<const Vec2> face_mu)
    : job_(job),
      mesh_(job.device(), mesh),
      vertices_(upload(job.device(), beltrami_vertices(mesh, pins))),
      first_stiffness_(assemble_stiffness(face_mu)),
      column_(job.device(), mesh.vertex_count()),
      cycled_column_(job.device(), mesh.vertex_count()) {
  for (int axis = 0; axis < 2; ++axis) {
    const Array<Index> pinned = upload(job.device(), pinned_in(pins, axis));
    multigrids_[axis] = std::make_unique<SpdSolver>(job, first_stiffness_, pinned);
  }
}

SparseMatrix LinearBeltrami::assemble_stiffness(Span<const Vec2> face_mu) const {
  Array<double> weights(job_.device(), 3 * face_mu.size);
  launch(job_.device(), face_mu.size, kernels::BeltramiEdgeWeights{mesh_, face_mu, weights});
  return mesh_laplacian(job_.device(), mesh_, weights);
}

void LinearBeltrami::set_coefficient(Span<const Vec2> face_mu) {
  stiffness_ = assemble_stiffness(face_mu);
}

void LinearBeltrami::precondition(Span<const double> residual, Span<double> correction) {
  Device& device = job_.device();
  for (int axis = 0; axis < 2; ++axis) {
    launch(device, column_.size(), kernels::CopyStrided{residual, axis, 2, column_, 0, 1});
    multigrids_[axis]->precondition(column_, cycled_column_);
    launch(device, column_.size(), kernels::CopyStrided{cycled_column_, 0, 1, correction, axis, 2});
  }
}

void LinearBeltrami::relax(Span<Vec2> image, double reduction) {
  Device& device = job_.device();
  const auto gradient = [&](Span<const double> in, Span<double> out) {
    multiply(device, stiffness(), in, out, 2);
    launch(device, image.size,
           kernels::SubtractAreaGradient{vertices_, reinterpret<const Vec2>(in),
                                         reinterpret<Vec2>(out)});
  };
  const auto cycle = [&](Span<const double> in, Span<double> out) { precondition(in, out); };
  correct_defect(device, image, gradient,
                 [&](Span<const double> residual, Span<double> correction) {
                   conjugate_gradients(job_, gradient, cycle, residual, correction,
                                       {reduction, kMaxBeltramiIterations});
                 });
}

void LinearBeltrami::relax(Span<Vec2> image, double reduction, LinearMap system,
                           Span<const double> steps) {
  Device& device = job_.device();
  const auto cycle = [&](Span<const double> in, Span<double> out) { precondition(in, out); };
  const auto smoothed = [&](Span<const double> in, Span<double> out) {
    smoothed_cycle(device, system, cycle, steps, in, out);
  };
  correct_defect(device, image, system, [&](Span<const double> residual, Span<double> correction) {
    bicgstab(job_, system, smoothed, residual, correction, {reduction});
  });
}

}  // namespace conformesh

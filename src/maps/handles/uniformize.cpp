#include "maps/handles/uniformize.hpp"

#include <algorithm>

#include "conformesh/error.hpp"
#include "kernels/handles/uniformize.hpp"
#include "meshing/flips.hpp"
#include "solve/spd_solver.hpp"

namespace conformesh {
namespace {

template <class T>
Span<const T> host_span(const std::vector<T>& values) {
  return {values.data(), std::ssize(values)};
}

/// A triangulation known by its edge lengths alone. Unlike a Mesh's, its edges may be loops or
/// join the same two vertices.
struct IntrinsicMesh {
  Mesh mesh;
  std::vector<double> lengths;
  std::vector<std::pair<Index, Index>> flipped;  ///< The two half-edges of each flip, in order.

  /// As Mesh::flip, but the quadrilateral's sides may be twins of each other.
  void flip(Index h, double new_length) {
    const Index g = mesh.twins[h];
    const bool sides_are_twins = mesh.twins[previous_edge(h)] == previous_edge(g);
    mesh.flip(h);
    if (sides_are_twins) mesh.link(h, g);
    lengths[h] = std::exchange(lengths[previous_edge(g)], new_length);
    lengths[g] = std::exchange(lengths[previous_edge(h)], new_length);
    flipped.emplace_back(h, g);
  }

  /// The other diagonal by Ptolemy's relation, which keeps the conformal class.
  double ptolemy_diagonal(Index h) const {
    const Index g = mesh.twins[h];
    return (lengths[next_edge(h)] * lengths[next_edge(g)] +
            lengths[previous_edge(h)] * lengths[previous_edge(g)]) /
           lengths[h];
  }

  /// The other diagonal with the two faces laid flat, which keeps the metric.
  double flat_diagonal(Index h) const {
    const Index g = mesh.twins[h];
    const double base = lengths[h];
    const auto apex = [&](double from_tail, double from_head) {
      const double product = kernels::heron_product(base, from_tail, from_head);
      return Vec2{square(base) + square(from_tail) - square(from_head),
                  std::sqrt(std::max(product, 0.0))} /
             (2 * base);
    };
    const Vec2 above = apex(lengths[previous_edge(h)], lengths[next_edge(h)]);
    const Vec2 below = conjugate(apex(lengths[next_edge(g)], lengths[previous_edge(g)]));
    constexpr double kShortest = 1e-6;
    return std::max(norm(above - below), kShortest * base);
  }

  /// Turns steps on the present edges into steps on the edges before any flip.
  void undo_flips(std::vector<Motion>& steps) const {
    for (auto flip = flipped.rbegin(); flip != flipped.rend(); ++flip) {
      const auto [h, g] = *flip;
      steps[previous_edge(g)] = steps[h];
      steps[previous_edge(h)] = steps[g];
      steps[g] = kHyperbolic.compose(steps[next_edge(h)], steps[previous_edge(h)]);
      steps[h] = inverse(steps[g]);
    }
  }
};

class Uniformizer {
 public:
  Uniformizer(Job& job, const Mesh& mesh, std::vector<double> lengths)
      : job_(job),
        device_(job.device()),
        intrinsic_{mesh, std::move(lengths), {}},
        scales_(filled(device_, mesh.vertex_count(), starting_scale())),
        direction_(filled(device_, mesh.vertex_count(), 0.0)),
        surplus_(device_, mesh.vertex_count()),
        tail_angles_(device_, mesh.half_edge_count()),
        half_cotangents_(device_, mesh.half_edge_count()) {}

  Atlas run() {
    constexpr int kMaxNewtonSteps = 100;
    constexpr double kRounding = 1e-14;
    constexpr double kNearlySolved = 1e-9;
    restore_delaunay(&IntrinsicMesh::flat_diagonal);
    measure();
    for (int step = 0; step < kMaxNewtonSteps && std::isfinite(residual_); ++step) {
      const double before = residual_;
      if (before < kRounding) return atlas();
      find_direction();
      search_line();
      if (before < kNearlySolved && residual_ > before / 4) return atlas();
    }
    throw ComputeError(
        "no hyperbolic metric was found for the mesh; the surface may have spikes or tubes only a "
        "point or two wide: try --thin or a denser scan");
  }

 private:
  /// The same scale everywhere, which gives the area -2 pi chi of a hyperbolic surface.
  double starting_scale() const {
    const Mesh& mesh = intrinsic_.mesh;
    const double euler = mesh.vertex_count() - 0.5 * mesh.face_count();
    const Mirror lengths(device_, intrinsic_.lengths);
    const double area = reduce(device_, mesh.face_count(), kernels::MetricArea{lengths}).value[0];
    return std::sqrt(0.5 * std::sqrt(-2 * kPi * euler / area));
  }

  /// Calls work(mesh, metric) with both on the device.
  template <class Work>
  auto on_device(const Work& work) const {
    const DeviceMesh mesh(device_, intrinsic_.mesh);
    const Mirror lengths(device_, intrinsic_.lengths);
    const MeshSpans spans = mesh;
    return work(spans, kernels::ScaledMetric{spans.corners, spans.twins, lengths, scales_});
  }

  void restore_delaunay(double (IntrinsicMesh::*diagonal)(Index) const) {
    const Mesh& mesh = intrinsic_.mesh;
    std::vector<Index> suspects = on_device([&](MeshSpans, kernels::ScaledMetric metric) {
      return suspect_edges(device_, mesh.half_edge_count(), kernels::FlagMetricFlips{metric, {}});
    });
    const HostView scales(device_, scales_);
    const kernels::ScaledMetric metric{host_span(mesh.corners),
                                       host_span(mesh.twins),
                                       host_span(intrinsic_.lengths),
                                       {scales.span().data(), scales_.size()}};
    const std::int64_t limit = 10000 + 20 * std::int64_t{mesh.half_edge_count()};
    for (std::int64_t flips = 0; !suspects.empty() && flips < limit;) {
      const Index h = suspects.back();
      const Index g = mesh.twins[h];
      suspects.pop_back();
      if (h / 3 == g / 3 || !metric.needs_flip(h)) continue;
      if (++flips % 4096 == 0) job_.poll();
      intrinsic_.flip(h, (intrinsic_.*diagonal)(h));
      suspects.insert(suspects.end(), {h, next_edge(h), g, next_edge(g)});
    }
  }

  void measure() {
    const Sum<2> sums = on_device([&](MeshSpans mesh, kernels::ScaledMetric metric) {
      first_ = first_half_edges(device_, mesh);
      launch(device_, mesh.corners.size / 3,
             kernels::SolveTriangles{metric, tail_angles_, half_cotangents_});
      return reduce(device_, first_.size(),
                    kernels::SumAngles{mesh, first_, tail_angles_, direction_, surplus_});
    });
    residual_ = std::sqrt(sums.value[0] / static_cast<double>(first_.size()));
    descent_ = sums.value[1];
  }

  void find_direction() {
    const SparseMatrix jacobian = on_device([&](MeshSpans mesh, kernels::ScaledMetric metric) {
      Array<Triplet> triplets(device_, mesh.corners.size + first_.size());
      launch(device_, first_.size(),
             kernels::CurvatureJacobian{mesh, metric, first_, half_cotangents_, triplets});
      return assemble(device_, intrinsic_.mesh.vertex_count(), triplets);
    });
    fill(device_, direction_.span(), 0.0);
    // As accurate as the step's own quadratic error, and no more than rounding can use.
    const double tolerance = std::clamp(std::max(residual_, 1e-16 / residual_), 1e-7, 1e-3);
    SpdSolver(job_, jacobian).solve(surplus_, direction_, 1, {.tolerance = tolerance});
    descent_ = on_device([&](MeshSpans mesh, kernels::ScaledMetric) {
      return reduce(device_, first_.size(),
                    kernels::SumAngles{mesh, first_, tail_angles_, direction_, surplus_})
          .value[1];
    });
  }

  /// Halves the step until it does not overshoot the minimum along the line by much. The energy is
  /// convex, so its slope tells that, and the energy itself is never needed.
  void search_line() {
    constexpr double kLargestRise = 3;
    constexpr int kMaxHalvings = 20;
    const double first_descent = descent_;
    const double rise = -reduce(device_, first_.size(), kernels::SteepestRise{direction_}).value;
    double step = rise > kLargestRise ? kLargestRise / rise : 1;
    advance(step);
    for (int i = 0; i < kMaxHalvings && !(descent_ >= -0.5 * first_descent); ++i) {
      step /= 2;
      advance(-step);
    }
  }

  void advance(double step) {
    job_.poll();
    launch(device_, scales_.size(), kernels::AdvanceScales{direction_, step, scales_});
    restore_delaunay(&IntrinsicMesh::ptolemy_diagonal);
    measure();
  }

  Atlas atlas() const {
    Atlas result{kHyperbolic, std::vector<Motion>(intrinsic_.lengths.size())};
    on_device([&](MeshSpans mesh, kernels::ScaledMetric metric) {
      Array<Vec2> half_turns(device_, mesh.corners.size);
      launch(device_, first_.size(),
             kernels::FanOutDirections{mesh, first_, tail_angles_, half_turns});
      const Mirror steps(device_, result.steps);
      launch(device_, mesh.corners.size, kernels::StepsFromMetric{metric, half_turns, steps});
      steps.write_back();
    });
    intrinsic_.undo_flips(result.steps);
    return result;
  }

  Job& job_;
  Device& device_;
  IntrinsicMesh intrinsic_;
  Array<double> scales_;
  Array<double> direction_;  ///< Newton's step in u.
  Array<double> surplus_;    ///< Angle sums minus 2 pi: the energy's negative gradient.
  Array<double> tail_angles_;
  Array<double> half_cotangents_;
  Array<Index> first_;
  double residual_ = 0;  ///< The root mean square of the surplus.
  double descent_ = 0;   ///< The rate at which the energy falls along the direction.
};

}  // namespace

std::vector<double> edge_lengths(Device& device, const Mesh& mesh) {
  Array<double> lengths(device, mesh.half_edge_count());
  launch(device, lengths.size(), kernels::MeasureEdges{DeviceMesh(device, mesh), lengths});
  return download(device, lengths);
}

Atlas uniformize(Job& job, const Mesh& mesh, std::vector<double> lengths) {
  const Stage stage(job, "uniformize");
  return Uniformizer(job, mesh, std::move(lengths)).run();
}

}  // namespace conformesh

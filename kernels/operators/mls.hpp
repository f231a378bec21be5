// What moving least squares gives at each point: normal, curvature and Beltrami coefficient.
#pragma once

#include "kernels/core/half_edge.hpp"
#include "kernels/operators/mls_fit.hpp"

namespace conformesh::kernels {

/// Collects whole rings of mesh neighbours until a quadratic is well determined. Unlike nearest
/// neighbours, they surround the point on any sampling and stay on its side of a thin part.
struct MlsRings {
  static constexpr int kEnough = 12;
  MeshSpans mesh;
  Span<const Index> first_half_edges;
  Span<Index> neighbours;

  CONFORMESH_HD void operator()(Index centre) const {
    Index found[kMlsNeighbours + 1] = {centre};
    int count = 1;
    const auto add = [&](Index vertex) {
      for (int slot = 0; slot < count; ++slot) {
        if (found[slot] == vertex) return;
      }
      if (count <= kMlsNeighbours) found[count++] = vertex;
    };
    for (int done = 0; done < count && count <= kEnough;) {
      for (const int ring_end = count; done < ring_end; ++done) {
        const Index first = first_half_edges[found[done]];
        for (Index h = first; h != kNone;) {
          add(mesh.head(h));
          const Index next = mesh.turn(h);
          if (next == kNone) add(mesh.apex(h));
          h = next == first ? kNone : next;
        }
      }
    }
    for (int slot = 1; slot <= kMlsNeighbours; ++slot) {
      neighbours[std::int64_t{centre} * kMlsNeighbours + slot - 1] =
          slot < count ? found[slot] : kNone;
    }
  }
};
CONFORMESH_KERNEL(MlsRings);

/// The mean of the normals of a vertex's faces, weighted by area.
struct MlsFanNormal {
  MeshSpans mesh;
  Span<const Index> first_half_edges;
  Span<Vec3> normals;

  CONFORMESH_HD void operator()(Index vertex) const {
    Vec3 sum{0, 0, 0};
    const Index first = first_half_edges[vertex];
    for (Index h = first; h != kNone;) {
      sum += area_normal(mesh.points[vertex], mesh.points[mesh.head(h)], mesh.points[mesh.apex(h)]);
      h = mesh.turn(h) == first ? kNone : mesh.turn(h);
    }
    normals[vertex] = norm2(sum) > 0 ? normalized(sum) : Vec3{0, 0, 1};
  }
};
CONFORMESH_KERNEL(MlsFanNormal);

struct MlsNormalAndCurvature {
  MlsCloud cloud;
  Span<Vec3> normals;
  Span<double> mean_curvature;

  CONFORMESH_HD void operator()(Index i) const {
    const MlsFit fit(cloud, i);
    const Jet f = fit.height();
    const Jet g = laplace_beltrami_of_graph(f);
    const Vec3 normal = fit.frame().normal - f.x * fit.frame().u - f.y * fit.frame().v;
    normals[i] = normalized(normal);
    mean_curvature[i] = -(g.xx * f.xx + g.xy * f.xy + g.yy * f.yy) / (2 * norm(normal));
  }
};
CONFORMESH_KERNEL(MlsNormalAndCurvature);

/// The diffuse coefficient of Meng, Choi and Lui 2016, equation 4.22.
struct MlsBeltrami {
  MlsCloud cloud;
  Span<const Vec2> image;
  Span<Vec2> mu;

  CONFORMESH_HD void operator()(Index i) const {
    const MlsFit fit(cloud, i);
    const Jet u = fit.derivatives([&](int slot) { return image[fit.point(slot)].x; });
    const Jet v = fit.derivatives([&](int slot) { return image[fit.point(slot)].y; });
    mu[i] = beltrami_of_derivatives({u.x, v.x}, {u.y, v.y});
  }
};
CONFORMESH_KERNEL(MlsBeltrami);

}  // namespace conformesh::kernels

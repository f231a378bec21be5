#include "handles/shapes.hpp"

#include <algorithm>
#include <map>

#include "meshing/predicates.hpp"

namespace conformesh {
namespace {

void link_by_ends(Mesh& mesh) {
  std::map<std::pair<Index, Index>, Index> by_ends;
  mesh.twins.assign(mesh.corners.size(), kNone);
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    by_ends[{mesh.tail(h), mesh.head(h)}] = h;
    const auto twin = by_ends.find({mesh.head(h), mesh.tail(h)});
    if (twin != by_ends.end()) mesh.link(h, twin->second);
  }
}

Mesh quartered_on_sphere(const Mesh& mesh) {
  Mesh fine{mesh.points, {}, {}};
  std::vector<Index> middle(mesh.corners.size());
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (h > mesh.twins[h]) continue;
    middle[h] = middle[mesh.twins[h]] = fine.vertex_count();
    fine.points.push_back(normalized(mesh.points[mesh.tail(h)] + mesh.points[mesh.head(h)]));
  }
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    fine.corners.insert(fine.corners.end(), {mesh.tail(h), middle[h], middle[previous_edge(h)]});
  }
  fine.corners.insert(fine.corners.end(), middle.begin(), middle.end());
  link_by_ends(fine);
  return fine;
}

void round_off(Mesh& mesh, int sweeps) {
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    std::vector<Vec3> sums(mesh.points.size());
    std::vector<int> counts(mesh.points.size());
    for (Index h = 0; h < mesh.half_edge_count(); ++h) {
      sums[mesh.tail(h)] += mesh.points[mesh.head(h)];
      ++counts[mesh.tail(h)];
    }
    for (Index v = 0; v < mesh.vertex_count(); ++v) mesh.points[v] = sums[v] / counts[v];
  }
}

/// The point w for which the triangle is similar to (0, 1, w).
std::complex<double> shape_of(Vec3 u, Vec3 v) {
  return std::complex(dot(u, v), norm(cross(u, v))) / norm2(u);
}

}  // namespace

Mesh bolza_mesh(int level) {
  Mesh base{{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}, {}, {}};
  for (Index k = 0; k < 4; ++k) {
    base.corners.insert(base.corners.end(), {k, (k + 1) % 4, 4, (k + 1) % 4, k, 5});
  }
  link_by_ends(base);
  // The sheets change across three edges that pair up the six corners.
  constexpr Index kPartner[6] = {1, 0, 4, 5, 2, 3};
  Mesh mesh{base.points, {}, {}};
  for (Index sheet = 0; sheet < 2; ++sheet) {
    for (Index h = 0; h < 24; ++h) {
      const bool crosses = kPartner[base.tail(h)] == base.head(h);
      mesh.corners.push_back(base.tail(h));
      mesh.twins.push_back(base.twins[h] + 24 * (crosses ? 1 - sheet : sheet));
    }
  }
  for (int i = 0; i < level; ++i) mesh = quartered_on_sphere(mesh);
  return mesh;
}

Mesh plate_mesh(int columns, int rows, int cells) {
  using Voxel = std::array<int, 3>;
  const Voxel size{(3 * columns + 1) * cells, (3 * rows + 1) * cells, cells};
  const auto is_solid = [&](Voxel v) {
    for (int k = 0; k < 3; ++k) {
      if (v[k] < 0 || v[k] >= size[k]) return false;
    }
    return v[0] / cells % 3 == 0 || v[1] / cells % 3 == 0;
  };
  Mesh mesh;
  std::map<Voxel, Index> numbers;
  const auto vertex = [&](Voxel v) {
    const auto [entry, is_new] = numbers.try_emplace(v, mesh.vertex_count());
    if (is_new) mesh.points.push_back(Vec3{1.0 * v[0], 1.0 * v[1], 1.0 * v[2]} / cells);
    return entry->second;
  };
  const auto stepped = [](Voxel v, int axis, int by = 1) {
    v[axis % 3] += by;
    return v;
  };
  for (int i = 0; i < 3 * (size[0] + 1) * (size[1] + 1) * (size[2] + 1); ++i) {
    const int axis = i % 3;
    const int row = i / 3 / (size[0] + 1);
    const Voxel v{i / 3 % (size[0] + 1), row % (size[1] + 1), row / (size[1] + 1)};
    if (is_solid(v) == is_solid(stepped(v, axis, -1))) continue;
    std::array<Index, 4> q{vertex(v), vertex(stepped(v, axis + 1)),
                           vertex(stepped(stepped(v, axis + 1), axis + 2)),
                           vertex(stepped(v, axis + 2))};
    if (is_solid(v)) std::ranges::reverse(q);
    mesh.corners.insert(mesh.corners.end(), {q[0], q[1], q[2], q[0], q[2], q[3]});
  }
  link_by_ends(mesh);
  round_off(mesh, cells * cells / 6);
  return mesh;
}

MapMeasures measure_map(const Mesh& mesh, const HandleMap& map) {
  MapMeasures measures;
  const std::vector<Vec2>& z = map.corner_image;
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    const Vec2 u = z[h + 1] - z[h];
    const Vec2 v = z[h + 2] - z[h];
    const Vec3 origin = mesh.points[mesh.tail(h)];
    const auto before =
        shape_of(mesh.points[mesh.head(h)] - origin, mesh.points[mesh.apex(h)] - origin);
    const auto after = shape_of({u.x, u.y, 0}, {v.x, v.y, 0});
    measures.mean_mu += std::abs((after - before) / (after - conj(before))) / mesh.face_count();
    measures.folds += cross(u, v) <= 0;
    const double density = map.figures.tau ? 1 : square(2 / (1 - norm2(z[h] + (u + v) / 3)));
    measures.image_area += density * cross(u, v) / 2;
  }
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    const Index g = mesh.twins[h];
    const double length = norm(z[h] - z[next_edge(h)]);
    if (norm(z[h] - z[next_edge(g)]) > 1e-6 * length || !mesh.can_flip(h)) continue;
    // Moved outward a little, so that co-circular points pass.
    const Vec2 far = z[previous_edge(g)] + 1e-4 * (z[previous_edge(g)] - 0.5 * (z[h] + z[g]));
    measures.non_delaunay += incircle(z[h], z[next_edge(h)], z[previous_edge(h)], far) > 0;
  }
  return measures;
}

double commutator_residual(const std::vector<Generator>& generators) {
  Generator p{1, 0, 0, 1};
  const auto append = [&](const Generator& m) {
    p = {p[0] * m[0] + p[1] * m[2], p[0] * m[1] + p[1] * m[3], p[2] * m[0] + p[3] * m[2],
         p[2] * m[1] + p[3] * m[3]};
  };
  for (std::size_t k = 0; k < generators.size(); k += 2) {
    const Generator& a = generators[k];
    const Generator& b = generators[k + 1];
    append(a);
    append(b);
    append({a[3], -a[1], -a[2], a[0]});
    append({b[3], -b[1], -b[2], b[0]});
  }
  return std::max({std::abs(p[0] - 1), std::abs(p[1]), std::abs(p[2]), std::abs(p[3] - 1)});
}

}  // namespace conformesh

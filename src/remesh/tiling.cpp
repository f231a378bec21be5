#include "remesh/tiling.hpp"

#include <algorithm>
#include <array>

#include "device/array.hpp"
#include "kernels/remesh/conformal_cube.hpp"
#include "meshing/components.hpp"

namespace conformesh {
namespace {

using Triple = std::array<Index, 3>;

void add_square(Tiling& tiling, std::array<Index, 4> corners, bool starts_odd) {
  if (tiling.face_size == 4 && starts_odd) std::rotate(corners.begin(), &corners[1], corners.end());
  const auto [a, b, c, d] = corners;
  tiling.faces.insert(tiling.faces.end(), {a, b, c});
  if (tiling.face_size == 3) tiling.faces.insert(tiling.faces.end(), {a, c});
  tiling.faces.push_back(d);
}

Index rounded_at_least(double value, Index least) {
  return static_cast<Index>(std::max<double>(std::round(value), least));
}

/// Cells along the cube's edges, differing by at most one, that come nearest to the count.
Triple cube_divisions(double quads) {
  const auto count = [](Triple n) { return 2.0 * (n[0] * n[1] + n[1] * n[2] + n[2] * n[0]); };
  Triple best{1, 1, 1};
  for (int axis = 0;; axis = (axis + 1) % 3) {
    Triple next = best;
    ++next[axis];
    if (count(best) + count(next) > 2 * quads) return best;
    best = next;
  }
}

/// Numbers the lattice points on a box: the bottom, then a ring for each inner layer, then the top.
Index box_vertex(Triple n, Triple at) {
  const auto [i, j, k] = at;
  const Index lid = (n[0] + 1) * (n[1] + 1);
  const Index ring = 2 * (n[0] + n[1]);
  const Index layer = k == 0 ? 0 : lid + (k - 1) * ring;
  if (k == 0 || k == n[2]) return layer + j * (n[0] + 1) + i;
  return layer + (j == 0 || i == n[0] ? i + j : ring - i - j);
}

void add_box_side(Tiling& tiling, Triple n, int axis, bool upper) {
  // Seen from outside, `u` runs to the right and `v` upwards.
  const int u = (axis + (upper ? 1 : 2)) % 3;
  const int v = 3 - axis - u;
  const Index layer = upper ? n[axis] : 0;
  const auto vertex = [&](Index i, Index j) {
    Triple at{};
    at[axis] = layer;
    at[u] = i;
    at[v] = j;
    const Index number = box_vertex(n, at);
    tiling.places[number] = {2.0 * at[0] / n[0] - 1, 2.0 * at[1] / n[1] - 1,
                             2.0 * at[2] / n[2] - 1};
    return number;
  };
  for (Index j = 0; j < n[v]; ++j) {
    for (Index i = 0; i < n[u]; ++i) {
      add_square(tiling, {vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)},
                 (layer + i + j) % 2 == 1);
    }
  }
}

void drop_faces_at(Tiling& tiling, const std::vector<std::uint8_t>& unwanted) {
  auto kept = tiling.faces.begin();
  for (auto face = tiling.faces.begin(); face != tiling.faces.end(); face += tiling.face_size) {
    if (std::any_of(face, face + tiling.face_size, [&](Index v) { return unwanted[v]; })) continue;
    for (int k = 0; k < tiling.face_size; ++k) *kept++ = face[k];
  }
  tiling.faces.erase(kept, tiling.faces.end());
}

/// Flags the vertices that the boundary leaves twice. Returns whether there are any.
bool flag_pinches(const Mesh& mesh, std::vector<std::uint8_t>& unwanted) {
  std::vector<bool> left(mesh.points.size());
  bool found = false;
  for (Index h = 0; h < mesh.half_edge_count(); ++h) {
    if (mesh.twins[h] != kNone) continue;
    if (left[mesh.tail(h)]) unwanted[mesh.tail(h)] = found = true;
    left[mesh.tail(h)] = true;
  }
  return found;
}

}  // namespace

std::vector<Index> Tiling::triangles() const {
  if (face_size == 3) return faces;
  std::vector<Index> corners;
  corners.reserve(faces.size() / 4 * 6);
  for (auto quad = faces.begin(); quad != faces.end(); quad += 4) {
    corners.insert(corners.end(), {quad[0], quad[1], quad[2], quad[0], quad[2], quad[3]});
  }
  return corners;
}

Tiling icosahedron_tiling() {
  // A zigzag of ten vertices around the equator, and the two poles.
  constexpr Index kNorth = 10;
  constexpr Index kSouth = 11;
  Tiling tiling;
  for (Index k = 0; k < 10; ++k) {
    const double longitude = kPi * k / 5;
    tiling.places.push_back(
        normalized({std::cos(longitude), std::sin(longitude), k % 2 == 0 ? 0.5 : -0.5}));
    const Index across = (k + 1) % 10;
    add_square(tiling,
               {k, k % 2 == 0 ? across : kSouth, (k + 2) % 10, k % 2 == 0 ? kNorth : across},
               false);
  }
  tiling.places.insert(tiling.places.end(), {{0, 0, 1}, {0, 0, -1}});
  return tiling;
}

Tiling cube_tiling(Device& device, double quads) {
  const Triple n = cube_divisions(quads);
  Tiling tiling{.face_size = 4};
  tiling.places.resize(box_vertex(n, n) + 1);
  for (int side = 0; side < 6; ++side) add_box_side(tiling, n, side / 2, side % 2 == 1);
  const Mirror places(device, tiling.places);
  launch(device, std::ssize(tiling.places), kernels::CubeToSphere{places});
  places.write_back();
  return tiling;
}

Tiling rectangle_tiling(const Box& box, double squares, int face_size) {
  const Vec3 size = box.high - box.low;
  const double aspect = std::max(size.x, size.y) / std::min(size.x, size.y);
  const Index across = rounded_at_least(std::sqrt(squares / aspect), 1);
  const Index along = rounded_at_least(squares / across, 1);
  const Index columns = size.x < size.y ? across : along;
  const Index rows = size.x < size.y ? along : across;
  Tiling tiling{.face_size = face_size};
  for (Index j = 0; j <= rows; ++j) {
    for (Index i = 0; i <= columns; ++i) {
      const auto v = static_cast<Index>(tiling.places.size());
      tiling.places.push_back({std::lerp(box.low.x, box.high.x, 1.0 * i / columns),
                               std::lerp(box.low.y, box.high.y, 1.0 * j / rows), 0});
      if (i == columns || j == rows) continue;
      add_square(tiling, {v, v + 1, v + columns + 2, v + columns + 1}, (i + j) % 2 == 1);
    }
  }
  return tiling;
}

// The last row joins the first with a twist of whole columns, which takes up all of Re(tau) but
// half a cell. The counts are such that the chessboard closes.
Tiling torus_tiling(Vec2 tau, double squares, int face_size) {
  const Index columns = 2 * rounded_at_least(std::sqrt(squares / tau.y) / 2, 2);
  const auto twist = static_cast<Index>(std::round(columns * tau.x));
  const Index odd = twist & 1;
  const Index rows = 2 * rounded_at_least((squares / columns - odd) / 2, 2) + odd;
  const auto vertex = [&](Index i, Index j) {
    const Index column = (j == rows ? i - twist : i) % columns;
    return j % rows * columns + (column + columns) % columns;
  };
  const MapSpace torus{MapSpace::torus, tau};
  Tiling tiling{.face_size = face_size};
  for (Index j = 0; j < rows; ++j) {
    const double t = 1.0 * j / rows;
    for (Index i = 0; i < columns; ++i) {
      tiling.places.push_back(torus.settled(torus.period((i - t * twist) / columns, t)));
      add_square(tiling, {vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)},
                 (i + j) % 2 == 1);
    }
  }
  return tiling;
}

void clip_tiling(Device& device, Tiling& tiling, std::vector<std::uint8_t> unwanted) {
  Mesh mesh{.points = std::move(tiling.places)};
  tiling.places.clear();
  do {
    drop_faces_at(tiling, unwanted);
    if (tiling.faces.empty()) return;
    mesh.corners = tiling.triangles();
    link_twins(device, mesh);
  } while (flag_pinches(mesh, unwanted));

  const Components pieces = find_components(mesh);
  std::vector<Index> number(mesh.points.size());
  for (Index v = 0; v < mesh.vertex_count(); ++v) {
    unwanted[v] = pieces.of_vertex[v] != 0;
    number[v] = static_cast<Index>(tiling.places.size());
    if (!unwanted[v]) tiling.places.push_back(mesh.points[v]);
  }
  drop_faces_at(tiling, unwanted);
  for (Index& corner : tiling.faces) corner = number[corner];
}

}  // namespace conformesh

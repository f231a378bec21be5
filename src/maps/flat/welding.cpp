// The surface is halved again and again. The parts are flattened side by side, their boundaries are
// welded in the reverse order of the cuts, and each part is filled in harmonically.
//
// Algorithm 1 is nearly singular, and along a long seam across a rough surface its small errors can
// curl the outline over itself. Such a part is laid out by the default method, with a warning.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "conformesh/error.hpp"
#include "maps/flat/cutting.hpp"
#include "maps/flat/dncp.hpp"
#include "maps/flat/plane.hpp"
#include "maps/flat/seam.hpp"
#include "maps/flat/zipper.hpp"

namespace conformesh {
namespace {

/// A node of the tree of cuts. Its outline, seam and points are numbered as in the whole surface.
struct WeldPiece {
  MeshPart part;
  int parts = 1;
  Rim rim;
  Loop outline;
  std::vector<Index> seam;
  Index left = kNone;  ///< The piece on the right follows it.
  std::vector<WeightedFace> faces;
  WeldPoints points;
};

MeshPart part_left_of(const MeshPart& whole, const std::vector<Index>& seam) {
  MeshPart part =
      mesh_part(whole.mesh, faces_left_of(whole.mesh, outgoing_half_edges(whole.mesh), seam));
  part.vertices = values_at(whole.vertices, part.vertices);
  return part;
}

/// The root comes first, and every piece before its halves.
std::vector<WeldPiece> cut_into_pieces(Job& job, const Mesh& mesh, int parts) {
  std::vector<WeldPiece> pieces;
  pieces.reserve(2 * std::size_t(parts));
  pieces.push_back({{mesh, std::vector<Index>(mesh.points.size())}, parts});
  std::iota(pieces[0].part.vertices.begin(), pieces[0].part.vertices.end(), 0);
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    WeldPiece& piece = pieces[k];
    piece.rim = find_rim(piece.part.mesh);
    piece.outline = values_at(piece.part.vertices, piece.rim.outer());
    if (piece.parts == 1) continue;
    const int left_parts = piece.parts / 2;
    const std::vector<Index> seam = find_seam(job, piece.part.mesh, piece.rim.outer(),
                                              static_cast<double>(left_parts) / piece.parts);
    if (seam.empty()) {
      throw ComputeError(
          fmt::format("a surface of {} points is too small or too narrow to cut into {} parts; try "
                      "fewer --parts",
                      mesh.vertex_count(), parts));
    }
    piece.seam = values_at(piece.part.vertices, seam);
    piece.left = static_cast<Index>(pieces.size());
    pieces.push_back({part_left_of(piece.part, seam), left_parts});
    pieces.push_back(
        {part_left_of(piece.part, {seam.rbegin(), seam.rend()}), piece.parts - left_parts});
    piece.part = {};
  }
  return pieces;
}

/// The log of the map's scale along each edge of a loop.
std::vector<double> log_scales_along(const std::vector<Vec2>& polygon,
                                     const std::vector<double>& way) {
  std::vector<double> scales(polygon.size());
  for (Index k = 0; k < std::ssize(polygon); ++k) {
    scales[k] = std::log(norm(cyclic(polygon, k + 1) - polygon[k]) / (way[k + 1] - way[k]));
  }
  return scales;
}

/// The zipper needs a simple outline, and magnifies the errors of one that has shrunk in places.
bool is_fit_to_weld(const WeldPiece& piece, const std::vector<Vec2>& image) {
  constexpr double kWidestScaleRatio = 3;
  const Loop& loop = piece.rim.outer();
  const std::vector<double> scales =
      log_scales_along(values_at(image, loop), arc_lengths(piece.part.mesh, loop));
  const auto [least, greatest] = std::minmax_element(scales.begin(), scales.end());
  return *greatest - *least < std::log(kWidestScaleRatio) &&
         count_rim_crossings(piece.rim, image) == 0;
}

void flatten_piece(Job& job, WeldPiece& piece, const FlatOptions& options) {
  const Mesh& mesh = piece.part.mesh;
  piece.faces = accumulated_faces(job, mesh, piece.rim, options.angle_range);
  std::vector<Vec2> image = solve_conformal_energy(mesh.vertex_count(), piece.faces,
                                                   piece.rim.loops, farthest_pins(mesh.points));
  if (!is_fit_to_weld(piece, image)) {
    job.warn(
        "the method dncp left the outline of a part too distorted to weld, so the default method "
        "laid it out");
    image = free_boundary_map(job, mesh, piece.rim);
  }
  for (const Index v : piece.rim.outer()) piece.points[piece.part.vertices[v]] = image[v];
}

/// Welding fixes the map only up to a Moebius map. This takes the one whose scale varies least
/// along the outline, by Gauss-Newton steps: z / (1 - c z) adds about 2 Re(c z) to the log scale.
void even_out_scale(const Mesh& mesh, const Loop& outline, WeldPoints& points) {
  constexpr int kSteps = 30;
  const std::vector<double> way = arc_lengths(mesh, outline);
  const auto n = static_cast<Index>(outline.size());
  for (int step = 0; step < kSteps; ++step) {
    std::vector<Vec2> polygon(n);
    for (Index k = 0; k < n; ++k) polygon[k] = points.at(outline[k]);
    const std::vector<double> scales = log_scales_along(polygon, way);
    const auto middle = [&](Index k) { return (polygon[k] + cyclic(polygon, k + 1)) / 2; };
    Vec2 centre{0, 0};
    for (Index k = 0; k < n; ++k) centre += middle(k) / n;

    Scatter normal_matrix;
    Vec2 slope{0, 0};
    double radius = 0;
    for (Index k = 0; k < n; ++k) {
      const Vec2 row = 2 * conjugate(middle(k) - centre);
      normal_matrix.add(1, {row.x, row.y, 0});
      slope += scales[k] * row;
      radius = greater(radius, norm(polygon[k] - centre));
    }
    const Scatter& m = normal_matrix;
    Vec2 c = Vec2{m.xy * slope.y - m.yy * slope.x, m.xy * slope.x - m.xx * slope.y} /
             (m.xx * m.yy - m.xy * m.xy);
    if (!(norm(c) * radius > 1e-6)) return;
    c = c / greater(1.0, 2 * norm(c) * radius);  // Keeps the pole outside.
    for (auto& [v, z] : points) {
      z = complex_quotient(z - centre, Vec2{1, 0} - complex_product(c, z - centre));
    }
  }
}

/// Writes the piece's inner vertices, which no other piece has.
void fill_piece(const WeldPiece& piece, const WeldPoints& welded, std::vector<Vec2>& image) {
  const std::vector<Index>& vertices = piece.part.vertices;
  std::vector<Pin> pins;
  for (const Index v : piece.rim.outer()) pins.push_back({v, welded.at(vertices[v])});
  const std::vector<Vec2> filled =
      solve_conformal_energy(piece.part.mesh.vertex_count(), piece.faces, {}, pins);
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    if (!welded.contains(vertices[v])) image[vertices[v]] = filled[v];
  }
}

}  // namespace

std::vector<Vec2> welded_map(Job& job, const Mesh& mesh, const FlatOptions& options) {
  Device& device = job.device();
  std::vector<WeldPiece> pieces = cut_into_pieces(job, mesh, options.parts);
  const auto count = static_cast<Index>(pieces.size());
  device.for_each_task(count, [&](Index k) {
    job.poll();
    if (pieces[k].parts == 1) flatten_piece(job, pieces[k], options);
  });

  for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece) {
    if (piece->parts == 1) continue;
    job.poll();
    piece->points = weld(pieces[piece->left].points, pieces[piece->left + 1].points, piece->seam,
                         piece->outline);
    if (piece->points.empty()) {
      throw ComputeError(
          "a seam is too crowded in the maps of its parts to be welded; try other --parts, or "
          "--method dncp");
    }
    even_out_scale(mesh, piece->outline, piece->points);
  }

  std::vector<Vec2> image(mesh.points.size());
  for (const auto& [v, z] : pieces[0].points) image[v] = z;
  device.host_threads().for_each(count, [&](Index k) {
    job.poll();
    if (pieces[k].parts == 1) fill_piece(pieces[k], pieces[0].points, image);
  });
  const std::vector<Pin> pins = farthest_pins(mesh.points);
  const Vec2 origin = image[pins[0].vertex];
  move_image(device, image, origin, complex_quotient({1, 0}, image[pins[1].vertex] - origin));
  return image;
}

}  // namespace conformesh

// The surface is halved again and again. The parts are flattened side by side, their boundaries are
// welded in the reverse order of the cuts, and each part is filled in harmonically.
#include <fmt/core.h>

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

void flatten_piece(Job& job, WeldPiece& piece, const FlatOptions& options) {
  const Mesh& mesh = piece.part.mesh;
  piece.faces = accumulated_faces(job, mesh, piece.rim, options.angle_range);
  const std::vector<Vec2> image = solve_conformal_energy(
      mesh.vertex_count(), piece.faces, piece.rim.loops, farthest_pins(mesh.points));
  for (const Index v : piece.rim.outer()) piece.points[piece.part.vertices[v]] = image[v];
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

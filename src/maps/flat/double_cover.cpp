// The double is symmetric, so its spherical map sends the boundary to a circle, and the two copies
// to mirror images in it. Each point takes the mean of its two images, which cancels the asymmetry
// of the solve.
#include "maps/flat/convex_boundary.hpp"
#include "maps/flat/disk.hpp"
#include "maps/sphere/sphere_map.hpp"
#include "meshing/editing.hpp"

namespace conformesh {
namespace {

struct DoubleCover {
  Surface surface;
  std::vector<Index> copy_of;  ///< A boundary vertex is its own copy.
};

/// No inner edge may join two boundary vertices, or the double would have it twice.
DoubleCover glue_to_mirror_copy(const Mesh& mesh, const Loop& loop) {
  DoubleCover cover{{mesh}, std::vector<Index>(mesh.points.size(), kNone)};
  Mesh& both = cover.surface.mesh;
  for (const Index v : loop) cover.copy_of[v] = v;
  for (Index v = 0; v < mesh.vertex_count(); ++v) {
    if (cover.copy_of[v] != kNone) continue;
    cover.copy_of[v] = both.vertex_count();
    both.points.push_back(mesh.points[v]);
  }
  const Index offset = mesh.half_edge_count();
  both.corners.resize(2 * mesh.corners.size());
  both.twins.resize(2 * mesh.corners.size());
  for (Index h = 0; h < offset; ++h) {
    const Index copy = offset + reversed_edge(h);
    both.corners[copy] = cover.copy_of[mesh.head(h)];
    both.link(copy, mesh.twins[h] == kNone ? h : offset + reversed_edge(mesh.twins[h]));
  }
  cover.surface.rows.resize(both.points.size());
  return cover;
}

/// Projects from the pole on the right of the loop, so that the loop becomes the unit circle.
std::vector<Vec2> project_both_copies(const std::vector<Vec3>& sphere, const Loop& loop,
                                      const std::vector<Index>& copy_of) {
  Vec3 axis{0, 0, 0};
  for (Index k = 0; k < std::ssize(loop); ++k)
    axis += cross(sphere[loop[k]], sphere[cyclic(loop, k + 1)]);
  const Frame frame = frame_around(normalized(axis));
  const auto project = [&](Vec3 p, double pole) {
    return frame.project(p) / (1 - pole * dot(p, frame.normal));
  };
  double radius = 0;
  for (const Index v : loop)
    radius += norm(project(sphere[v], -1)) / static_cast<double>(loop.size());
  std::vector<Vec2> image(copy_of.size());
  for (std::size_t v = 0; v < image.size(); ++v) {
    image[v] = (project(sphere[v], -1) / radius + radius * project(sphere[copy_of[v]], 1)) / 2;
  }
  return image;
}

void snap_to_circle(const Mesh& mesh, const Loop& loop, std::vector<Vec2>& image) {
  std::vector<double> angles{std::atan2(image[loop[0]].y, image[loop[0]].x)};
  for (Index k = 0; k < std::ssize(loop); ++k) {
    const Vec2 turn = complex_quotient(image[cyclic(loop, k + 1)], image[loop[k]]);
    angles.push_back(angles.back() + std::atan2(turn.y, turn.x));
  }
  angles.back() = angles.front() + 2 * kPi;
  put_in_order(angles, arc_lengths(mesh, loop));
  for (std::size_t k = 0; k < loop.size(); ++k) image[loop[k]] = unit_vector_at(angles[k]);
}

}  // namespace

std::vector<Vec2> double_cover_map(Job& job, Mesh& mesh, const Rim& rim) {
  const Loop& loop = rim.outer();
  if (std::ssize(loop) == mesh.vertex_count()) return harmonic_disk_map(job, mesh, rim);
  flip_chords_of_loop(job, mesh, loop);
  DoubleCover cover = glue_to_mirror_copy(mesh, loop);
  std::vector<Vec2> image =
      project_both_copies(map_to_sphere(job, cover.surface, {}).image, loop, cover.copy_of);
  snap_to_circle(mesh, loop, image);
  return image;
}

}  // namespace conformesh

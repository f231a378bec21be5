#include "maps/flat/remesh_in_map.hpp"

#include "maps/flat/untangle.hpp"
#include "meshing/delaunay.hpp"
#include "meshing/flips.hpp"

namespace conformesh {

bool triangulate_image(Job& job, Mesh& mesh, const Rim& rim, const std::vector<Vec2>& image) {
  Triangulation faces = planar_delaunay(job, image, rim.loops);
  if (faces.corners.size() != mesh.corners.size()) return false;
  mesh.corners = std::move(faces.corners);
  mesh.twins = std::move(faces.twins);
  return true;
}

Index remesh_in_flat_map(Job& job, Mesh& mesh, const Rim& rim, const std::vector<Index>& fixed,
                         std::vector<Vec2>& image) {
  Device& device = job.device();
  std::vector<bool> is_fixed(mesh.points.size());
  for (const Index v : fixed) is_fixed[v] = true;

  flip_to_delaunay(job, mesh, image);
  for (const int rings : {0, 1, 2, 4, 8, 16, 32}) {
    const std::vector<Index> folded = folded_or_flat_faces(device, mesh, image);
    if (folded.empty()) return 0;
    untangle(job, mesh, folded, rings, is_fixed, image);
    flip_to_delaunay(job, mesh, image);
  }
  const auto folds = static_cast<Index>(folded_faces(device, mesh, image).size());
  return folds == 0 || triangulate_image(job, mesh, rim, image) ? 0 : folds;
}

}  // namespace conformesh

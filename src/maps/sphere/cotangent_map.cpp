#include "maps/sphere/cotangent_map.hpp"

#include "maps/sphere/centring.hpp"
#include "maps/sphere/dipole_map.hpp"
#include "operators/laplacian.hpp"

namespace conformesh {

Array<Vec3> cotangent_sphere_map(Job& job, MeshSpans mesh) {
  const Stage stage(job, "map");
  Device& device = job.device();
  const Graph laplacian = [&] {
    const Stage assembling(job, "operator");
    return positive_cotangent_graph(device, mesh);
  }();
  const Dipole dipole = choose_dipole(device, laplacian, mesh.points);
  Array<Vec3> image = field_to_sphere(job, laplacian, dipole, dipole_field(job, laplacian, dipole));
  centre_on_sphere(job, image);
  orient_by_faces(device, mesh.corners, image);
  return image;
}

}  // namespace conformesh

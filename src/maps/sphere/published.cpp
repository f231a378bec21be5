#include "maps/sphere/published.hpp"

#include <algorithm>

#include "meshing/flips.hpp"

namespace conformesh {

bool is_tangled(Device& device, const Mesh& mesh, const std::vector<Vec3>& image) {
  constexpr double kMostFlipped = 0.1;
  const double flipped =
      static_cast<double>(folded_faces(device, mesh, image).size()) / mesh.face_count();
  return std::min(flipped, 1 - flipped) > kMostFlipped;
}

}  // namespace conformesh

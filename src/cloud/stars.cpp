#include "cloud/stars.hpp"

#include "kernels/cloud/stars.hpp"

namespace conformesh {

Stars compute_stars(Device& device, const PointTree& tree) {
  const Index size = tree.size();
  Stars stars{{device, size}, {device, size}, {device, size}, {device, size}};
  launch(device, size,
         kernels::BuildStars{tree.spans(), stars.rings, stars.normals, stars.radii, stars.reaches});
  return stars;
}

}  // namespace conformesh

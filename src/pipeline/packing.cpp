#include "pipeline/packing.hpp"

#include <algorithm>
#include <numeric>

#include "cloud/point_tree.hpp"
#include "kernels/pipeline/assembly.hpp"

namespace conformesh {

/// Fills shelves from left to right, the tallest boxes first, to about a square.
void pack_side_by_side(Device& device, const std::vector<std::vector<Vec3>*>& images) {
  if (images.size() < 2) return;
  std::vector<Box> boxes;
  double area = 0;
  for (const std::vector<Vec3>* image : images) {
    const Box box = boxes.emplace_back(bounding_box(device, Mirror(device, *image)));
    area += (box.high.x - box.low.x) * (box.high.y - box.low.y);
  }
  const auto size = [&](std::size_t k) { return boxes[k].high - boxes[k].low; };
  std::vector<std::size_t> order(images.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin() + 1, order.end(),
                   [&](auto a, auto b) { return size(a).y > size(b).y; });

  const double width = 1.5 * std::sqrt(area);
  const double margin = 0.01 * width;
  Vec3 corner{0, 0, 0};
  double shelf_height = 0;
  for (const std::size_t k : order) {
    if (corner.x > 0 && corner.x + size(k).x > width) {
      corner = {0, corner.y + std::exchange(shelf_height, 0) + margin, 0};
    }
    const Mirror image(device, *images[k]);
    launch(device, image.span().size,
           kernels::ScaleAndShift{image, 1, boxes[0].low - boxes[k].low + corner});
    image.write_back();
    corner.x += size(k).x + margin;
    shelf_height = greater(shelf_height, size(k).y);
  }
}

}  // namespace conformesh

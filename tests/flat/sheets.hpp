// Open surfaces whose conformal maps are known, and measures that share no code with the product.
#pragma once

#include "conformesh/mesh.hpp"
#include "maps/flat/flat_map.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"

namespace conformesh {

/// The rectangle [0, width] x [0, height] as grid_mesh() numbers it, with its inner points
/// jittered.
Mesh jittered_sheet(Job& job, int columns, int rows, double width = 1, double height = 1);

/// Rolls a flat mesh up around the y axis, without stretching it.
Mesh rolled_up(Mesh mesh, double radius);

/// The unit disk, in rings about vertex 0. The last 6 `rings` vertices are its boundary.
Mesh disk_sheet(Job& job, int rings);

/// Lifts a flat mesh to the unit sphere conformally; the unit disk becomes the upper hemisphere.
Mesh lifted_to_sphere(Mesh mesh);

struct FlatDistortion {
  double mean_mu = 0;
  double max_mu = 0;
  double area = 0;        ///< In space.
  double image_area = 0;  ///< Signed.
  int folds = 0;
};

FlatDistortion distortion_of(const Mesh& mesh, const std::vector<Vec2>& image);

FlatDistortion distortion_of(const Result& result);

Options with_method(const std::string& method);

/// The message of the exception of type E that `action` throws, or an empty string.
template <class E, class Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const E& error) {
    return error.what();
  }
  return {};
}

#define EXPECT_THROW_SAYING(statement, E, words) \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, message_of<E>([&] { statement; }))

}  // namespace conformesh

#pragma once

#include <array>
#include <unordered_map>

#include "device/job.hpp"
#include "remesh/tiling.hpp"

namespace conformesh {

/// A regular tiling whose cells are split into four, everywhere or where needed. Vertices are only
/// ever added, so each state's vertices start with those of the state before.
class Subdivision {
 public:
  /// Flags the cells to split.
  using Criterion = FunctionRef<std::vector<std::uint8_t>(const CellPlaces&)>;

  Subdivision(Job& job, const Tiling& base, MapSpace space);

  /// Splits every cell that has been split fewer times than this.
  void split_to_depth(int depth);

  /// Splits cells, and their parts in turn, while `too_wide` flags them. It stops early at the
  /// limit of precision, or once there are more than `most_cells`.
  void split_while(Criterion too_wide, std::size_t most_cells);

  /// The cells as a mesh without hanging vertices.
  Tiling conforming() const;

 private:
  using Midpoints = std::unordered_map<std::uint64_t, Index>;

  struct Tile {
    std::array<Index, 4> corners;
    std::int8_t depth = 0;
    bool narrow = false;  ///< The criterion has passed it.
  };

  std::array<Vec3, 4> places_of(const Tile& tile) const;
  Index add_vertex(Vec3 place);
  Index find_midpoint(const Tile& tile, int edge) const;
  Index make_midpoint(const Tile& tile, int edge);
  void split(std::size_t number);
  bool is_crowded(const Tile& tile) const;
  void balance();
  void close_triangle(const Tile& tile, Tiling& tiling) const;
  void close_quad(Tile tile, Tiling& tiling, Midpoints& extra_midpoints) const;

  Job& job_;
  MapSpace space_;
  int size_;
  std::vector<Tile> tiles_;
  std::vector<Vec3> places_;
  std::vector<std::int8_t> split_depths_;  ///< For each vertex; see subdivision.cpp.
  Midpoints midpoints_;
};

}  // namespace conformesh

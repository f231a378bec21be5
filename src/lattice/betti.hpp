#pragma once

#include "lattice/lattice.hpp"

namespace conformesh {

/// Of the complex of a lattice's vertices, edges, squares and cubes.
struct Betti {
  int components;
  int tunnels;
  int cavities;

  bool operator==(const Betti&) const = default;

  /// Whether a thickened surface of that kind could have these numbers. A closed one has 2g
  /// tunnels and a cavity. Each boundary loop but one adds a tunnel, unless it is small enough to
  /// be grown over. Extra cavities are pockets between parts that nearly touch, and are harmless.
  bool suits(int genus, int boundary_loops) const {
    if (components != 1) return false;
    if (boundary_loops == 0) return tunnels == 2 * genus && cavities > 0;
    return tunnels >= 2 * genus && tunnels < 2 * genus + boundary_loops;
  }
};

Betti betti_numbers(Device& device, const Lattice& lattice);

}  // namespace conformesh

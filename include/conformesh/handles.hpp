// Options and figures of surfaces with handles, and of the cubic lattice.
#pragma once

#include <array>
#include <complex>
#include <optional>
#include <vector>

namespace conformesh {

/// An element of SL(2, R), row by row.
using Generator = std::array<double, 4>;

struct LatticeOptions {
  std::optional<double> epsilon;  ///< Radius of the neighbourhood, in the input's units.
  std::optional<double> cell;     ///< Edge length of a cell, in the input's units.
};

/// Giving a target makes the map harmonic onto it, where it would be conformal.
struct HandleOptions {
  std::optional<std::complex<double>> tau;
  std::vector<Generator> generators;
};

struct HandleFigures {
  std::optional<std::complex<double>> tau;  ///< Genus 1: the period, in the fundamental domain.
  std::vector<Generator> generators;        ///< Genus 2 and above: the Fuchsian group.
  std::vector<double> geodesic_lengths;     ///< One for each generator.
  std::optional<double> energy_over_area;   ///< 1 for a conformal map.
};

}  // namespace conformesh

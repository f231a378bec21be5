// The two halves of map_with_handles(). Both leave HandleMap::method empty.
#pragma once

#include "maps/handles/handle_map.hpp"

namespace conformesh {

HandleMap map_to_torus(Job& job, Surface& surface, const Options& options);
HandleMap map_to_hyperbolic(Job& job, Surface& surface, const Options& options);

struct ReducedPeriod {
  std::complex<double> tau;   ///< |tau| >= 1 and |Re tau| <= 1 / 2.
  std::complex<double> unit;  ///< The shortest period of the old lattice, which becomes 1.
};

/// Gauss's reduction of the lattice with the periods 1 and tau, where Im tau > 0.
ReducedPeriod reduce_period(std::complex<double> tau);

}  // namespace conformesh

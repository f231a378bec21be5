// The cubic lattice of a point set's epsilon-neighbourhood (Wu and Yau, section 3): the sites of a
// grid that lie within epsilon of a point, each joined to its six neighbours.
#pragma once

#include <optional>

#include "cloud/placement.hpp"
#include "conformesh/handles.hpp"
#include "device/array.hpp"
#include "kernels/lattice/lattice.hpp"

namespace conformesh {

/// In working units.
struct LatticeSize {
  double epsilon;
  double cell;
};

/// The size that the user asked for, if any; epsilon is two cells unless both are given. Throws
/// InputError if it is not positive, or leaves a point's cell outside the lattice.
std::optional<LatticeSize> requested_size(const LatticeOptions& options, Placement placement);

class Lattice {
 public:
  /// Whether a lattice around so many points in that box can be numbered.
  static bool fits(std::int64_t points, const Box& box, LatticeSize size);

  /// Throws InputError unless it fits.
  Lattice(Device& device, Span<const Vec3> points, LatticeSize size);

  LatticeSize size() const { return size_; }
  Index vertex_count() const { return static_cast<Index>(sites_.size()); }
  LatticeSpans spans() const { return {grid_, keys_, masks_, first_vertex_, sites_, neighbours_}; }
  Array<Vec3> positions(Device& device) const;

 private:
  LatticeSize size_;
  SiteGrid grid_{};
  Array<std::uint64_t> keys_;
  Array<std::uint32_t> masks_;
  Array<Index> first_vertex_;
  Array<Site> sites_;
  Array<Index> neighbours_;
};

}  // namespace conformesh

#include "lattice/lattice.hpp"

#include <fmt/core.h>

#include "cloud/point_tree.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "kernels/lattice/build.hpp"

namespace conformesh {
namespace {

SiteGrid grid_around(const Box& box, LatticeSize size) {
  // Not a whole number of cells, so that flat faces of the box do not lie in planes of sites.
  const double margin = size.epsilon + 2.37 * size.cell;
  const auto sites_along = [&](double side) {
    return static_cast<std::uint64_t>((side + 2 * margin) / size.cell) + 1;
  };
  return {box.low - Vec3{margin, margin, margin}, size.cell,
          sites_along(box.high.x - box.low.x) / kChunkSites + 1,
          sites_along(box.high.y - box.low.y)};
}

}  // namespace

std::optional<LatticeSize> requested_size(const LatticeOptions& options, Placement placement) {
  constexpr double kFewestCells = 1.7320508;  // The diagonal of a cell.
  constexpr double kMostCells = 16;
  if (!options.epsilon && !options.cell) return {};
  const double cell = options.cell ? *options.cell : options.epsilon.value_or(0) / 2;
  const double epsilon = options.epsilon.value_or(2 * cell);
  if (!(cell > 0 && epsilon > 0 && std::isfinite(cell + epsilon))) {
    throw InputError("the lattice's epsilon and cell must be positive lengths");
  }
  if (epsilon < kFewestCells * cell || epsilon > kMostCells * cell) {
    throw InputError(fmt::format(
        "epsilon is {:.3g} cells, but must be 1.74 to {} of them; give only one of the two",
        epsilon / cell, kMostCells));
  }
  return LatticeSize{epsilon / placement.unit, cell / placement.unit};
}

bool Lattice::fits(std::int64_t points, const Box& box, LatticeSize size) {
  constexpr double kMostSitesAcross = 1e6;
  constexpr double kMostSites = 3e9;  // Counted once for each ball; balls overlap about tenfold.
  const double ball = 4.2 * std::pow(size.epsilon / size.cell, 3);
  return box.longest_side() < kMostSitesAcross * size.cell &&
         static_cast<double>(points) * ball < kMostSites;
}

Lattice::Lattice(Device& device, Span<const Vec3> points, LatticeSize size) : size_(size) {
  const Box box = bounding_box(device, points);
  if (!fits(points.size, box, size)) {
    throw InputError("the lattice would be too large; try a larger --cell, or --thin");
  }
  grid_ = grid_around(box, size);

  Array<Index> offsets(device, points.size + 1);
  kernels::CoverBalls cover{grid_, points, size.epsilon / size.cell, offsets, {}, {}};
  launch(device, points.size, cover);
  const Index count = counts_to_offsets(device, offsets);
  Array<std::uint64_t> part_keys(device, count);
  Array<std::uint32_t> part_masks(device, count);
  cover.keys = part_keys;
  cover.masks = part_masks;
  launch(device, points.size, cover);
  device.sort_by_key(part_keys, reinterpret<Index>(part_masks.span()));

  Array<std::uint8_t> is_new(device, count);
  launch(device, count, kernels::FlagNewChunks{part_keys, is_new});
  const Array<Index> starts = select_flagged(device, is_new);
  keys_ = gather(device, part_keys.span(), starts);
  masks_ = Array<std::uint32_t>(device, starts.size());
  first_vertex_ = Array<Index>(device, starts.size() + 1);
  launch(device, starts.size(), kernels::MergeChunks{starts, part_masks, masks_, first_vertex_});

  sites_ = Array<Site>(device, counts_to_offsets(device, first_vertex_));
  launch(device, starts.size(), kernels::ListSites{spans(), sites_});
  neighbours_ = filled(device, kDirections * sites_.size(), kNone);
  launch(device, sites_.size(), kernels::LinkSites{spans(), neighbours_});
}

Array<Vec3> Lattice::positions(Device& device) const {
  Array<Vec3> result(device, vertex_count());
  launch(device, vertex_count(), kernels::SitePositions{spans(), result});
  return result;
}

}  // namespace conformesh

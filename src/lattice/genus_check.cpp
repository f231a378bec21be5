#include "lattice/genus_check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lattice/fill.hpp"

namespace conformesh {
namespace {

/// Too thin a lattice has pinholes; too thick a one fuses parts and fills narrow handles. Pinholes
/// are rare once triangles are filled, so most of the sizes are finer.
std::vector<LatticeSize> filled_sizes(double spacing) {
  std::vector<LatticeSize> sizes;
  for (const double cell : {0.7, 0.45, 1.1, 0.3, 1.8, 0.2}) {
    sizes.push_back({1.5 * cell * spacing, cell * spacing});
  }
  return sizes;
}

std::string doubt_about(GenusClaim claim, const std::vector<Betti>& readings) {
  // The genus that most of the connected lattices show.
  std::vector<int> genera;
  for (const Betti& betti : readings) {
    if (betti.components != 1) continue;
    if (claim.boundary_loops == 0 && (betti.cavities == 0 || betti.tunnels % 2 != 0)) continue;
    genera.push_back(std::max(betti.tunnels - std::max(claim.boundary_loops - 1, 0), 0) / 2);
  }
  const auto usual = std::ranges::max_element(
      genera, {}, [&](int genus) { return std::ranges::count(genera, genus); });
  const std::string reading =
      usual == genera.end() ? "no surface of that kind" : fmt::format("genus {}", *usual);
  return fmt::format(
      "the genus is in doubt: the points' stars give genus {}, but the cubic lattice around them "
      "shows {}; if you know the genus, give it with --genus",
      claim.genus, reading);
}

}  // namespace

GenusVerdict cross_check_genus(Job& job, const std::vector<Vec3>& points, Placement placement,
                               GenusClaim claim, const LatticeOptions& options) {
  const Stage stage(job, "lattice");
  Device& device = job.device();
  const std::optional<LatticeSize> requested = requested_size(options, placement);
  const Mirror on_device(device, points);
  const PointTree tree(device, on_device);
  const Box box = bounding_box(device, on_device);
  const double spacing = median_spacing(device, tree);

  GenusVerdict verdict;
  const auto confirms = [&](Span<const Vec3> samples, LatticeSize size) {
    job.poll();
    if (!requested && !Lattice::fits(samples.size, box, size)) return false;
    verdict.readings.push_back(betti_numbers(device, Lattice(device, samples, size)));
    verdict.confirmed = verdict.readings.back().suits(claim.genus, claim.boundary_loops);
    return verdict.confirmed;
  };

  // 2.5 spacings span the widest gap among a million random points.
  if (confirms(on_device, requested.value_or(LatticeSize{2.5 * spacing, 1.25 * spacing}))) {
    return verdict;
  }
  const Array<Index> corners = star_triangles(device, tree);
  const double most_samples = 4e6 + 2.0 * tree.size();
  for (const LatticeSize size : requested ? std::vector{*requested} : filled_sizes(spacing)) {
    const auto samples = fill_triangles(device, on_device, corners, size.cell, most_samples);
    if (samples && confirms(samples->points, size)) return verdict;
  }
  job.warn(doubt_about(claim, verdict.readings));
  return verdict;
}

}  // namespace conformesh

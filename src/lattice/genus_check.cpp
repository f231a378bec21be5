#include "lattice/genus_check.hpp"

#include <fmt/core.h>

#include "lattice/fill.hpp"

namespace conformesh {
namespace {

/// The genus that two lattices in a row show, if they do.
std::optional<int> steady_genus(const std::vector<Betti>& readings, int boundary_loops) {
  for (std::size_t k = readings.size(); k >= 2; --k) {
    const int genus = greater(readings[k - 1].tunnels - greater(boundary_loops - 1, 0), 0) / 2;
    if (readings[k - 1].suits(genus, boundary_loops) &&
        readings[k - 2].suits(genus, boundary_loops)) {
      return genus;
    }
  }
  return {};
}

std::string doubt_about(GenusClaim claim, const std::vector<Betti>& readings) {
  const std::optional<int> genus = steady_genus(readings, claim.boundary_loops);
  return fmt::format(
      "the genus is in doubt: the points' stars give genus {}, but the cubic lattice around them "
      "shows {}; if you know the genus, give it with --genus",
      claim.genus, genus ? fmt::format("genus {}", *genus) : "no clear genus");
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
  const auto confirms_filled = [&](Span<const Index> corners, std::initializer_list<double> cells) {
    for (const double cell : cells) {
      const LatticeSize size =
          requested.value_or(LatticeSize{1.5 * cell * spacing, cell * spacing});
      const double most_samples = 4e6 + 2.0 * tree.size();
      const auto filled = fill_triangles(device, on_device, corners, size.cell, most_samples);
      if (filled && confirms(filled->points, size)) return true;
      if (requested) break;
    }
    return false;
  };
  const Array<Index> stars = star_triangles(device, tree);
  if (confirms_filled(stars, {0.7, 0.45})) return verdict;
  if (!requested) {
    const bool trust_stars =
        claim.corners.empty() || steady_genus(verdict.readings, claim.boundary_loops);
    if (trust_stars
            ? confirms_filled(stars, {0.3, 0.2})
            : confirms_filled(Mirror<const Index>(device, claim.corners), {0.45, 0.3, 0.2})) {
      return verdict;
    }
  }
  job.warn(doubt_about(claim, verdict.readings));
  return verdict;
}

}  // namespace conformesh

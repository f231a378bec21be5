#include "maps/lattice/shell.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cloud/neighbours.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "lattice/betti.hpp"
#include "lattice/fill.hpp"
#include "operators/mls.hpp"

namespace conformesh {
namespace {

double area_of(const Mesh& mesh) {
  double area = 0;
  for (Index h = 0; h < mesh.half_edge_count(); h += 3) {
    area += 0.5 * norm(area_normal(mesh.points[mesh.tail(h)], mesh.points[mesh.head(h)],
                                   mesh.points[mesh.apex(h)]));
  }
  return area;
}

/// A cell for each point at first. A small cloud gets more, to keep the shell thin beside its
/// curvature; a large one fewer, because the lattice's error is then far below a scanner's.
std::vector<LatticeSize> shell_sizes(double area, Index points) {
  const double spacing = std::sqrt(area / std::clamp(points, 5000, 250000));
  std::vector<LatticeSize> sizes;
  for (const double cell : {1.0, 0.7, 0.5}) sizes.push_back({2 * cell * spacing, cell * spacing});
  return sizes;
}

Array<Index> nearest_samples(Device& device, Span<const Vec3> samples, Span<const Vec3> queries) {
  const Array<Index> order = spatial_order(device, samples);
  const Array<Vec3> sorted = gather(device, samples, order);
  return gather(device, order.span(), nearest_to(device, PointTree(device, sorted), queries, 1));
}

}  // namespace

struct Shell::Sampled {
  FilledPoints samples;
  Lattice lattice;
  double area;
};

Shell::Sampled Shell::choose_lattice(Job& job, const Surface& surface,
                                     const LatticeOptions& options) {
  constexpr double kMostSamples = 3e7;
  constexpr double kFewestCells = 30;
  const Stage stage(job, "lattice");
  Device& device = job.device();
  const DeviceMesh on_device(device, surface.mesh);
  const MeshSpans mesh = on_device;
  const double area = area_of(surface.mesh);
  const std::optional<LatticeSize> requested = requested_size(options, surface.placement);
  if (requested && area < kFewestCells * square(requested->cell)) {
    throw InputError(fmt::format(
        "the lattice is too coarse for the surface; try a --cell near {:.2g}",
        shell_sizes(area, surface.mesh.vertex_count()).front().cell * surface.placement.unit));
  }
  const std::vector<LatticeSize> sizes =
      requested ? std::vector{*requested} : shell_sizes(area, surface.mesh.vertex_count());
  for (std::size_t k = 0;; ++k) {
    job.poll();
    auto samples = fill_triangles(device, mesh.points, mesh.corners, sizes[k].cell, kMostSamples);
    if (!samples) throw InputError("the lattice would be too large; try a larger --cell");
    Lattice lattice(device, samples->points, sizes[k]);
    if (!betti_numbers(device, lattice).suits(surface.genus, surface.boundary_loops)) {
      if (k + 1 < sizes.size()) continue;
      job.warn(fmt::format(
          "the lattice with a cell of {:.3g} fuses parts of the surface, and the map is less "
          "accurate there; try a smaller --cell or the default method",
          sizes[k].cell * surface.placement.unit));
    }
    return {std::move(*samples), std::move(lattice), area};
  }
}

Shell::Shell(Job& job, const Surface& surface, const LatticeOptions& options)
    : Shell(job, surface.mesh, choose_lattice(job, surface, options)) {}

Shell::Shell(Job& job, const Mesh& mesh, Sampled sampled)
    : lattice_(std::move(sampled.lattice)),
      mesh_(job.device(), mesh),
      first_half_edges_(first_half_edges(job.device(), mesh_)),
      anchors_(job.device(), vertex_count()),
      overhangs_(job.device(), vertex_count()),
      cells_across_(std::sqrt(sampled.area) / lattice_.size().cell) {
  const Stage stage(job, "lattice");
  Device& device = job.device();
  const Index count = vertex_count();
  const FilledPoints& samples = sampled.samples;
  const Array<Vec3> normals = fan_normals(device, mesh_, first_half_edges_);
  const Array<Vec3> positions = lattice_.positions(device);
  Array<double> heights(device, count);
  launch(
      device, count,
      kernels::AnchorSites{mesh_, normals, samples.points, samples.triangles, positions,
                           nearest_samples(device, samples.points, positions), anchors_, heights});
  launch(device, count, kernels::FindOverhangs{spans(), normals, overhangs_});

  job.poll();
  laplacian_.offsets = Array<Index>(device, count + 1);
  launch(device, count, kernels::CountShellEntries{lattice_.spans(), laplacian_.offsets});
  const Index entries = counts_to_offsets(device, laplacian_.offsets);
  laplacian_.columns = Array<Index>(device, entries);
  laplacian_.values = Array<double>(device, entries);
  launch(device, count,
         kernels::WeighShell{spans(), heights, overhangs_, lattice_.size().epsilon,
                             laplacian_.offsets, laplacian_.columns, laplacian_.values});
}

}  // namespace conformesh

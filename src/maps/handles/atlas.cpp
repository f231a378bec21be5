#include "maps/handles/atlas.hpp"

#include <fmt/core.h>

#include "kernels/handles/atlas.hpp"
#include "meshing/flips.hpp"
#include "operators/laplacian.hpp"

namespace conformesh {
namespace {

void flip_in_target(Job& job, Mesh& mesh, Atlas& atlas) {
  Device& device = job.device();
  std::vector<Motion>& steps = atlas.steps;
  std::vector<Index> suspects =
      suspect_edges(device, mesh.half_edge_count(),
                    kernels::FlagAtlasFlips{Mirror<const Index>(device, mesh.twins),
                                            Mirror<const Motion>(device, steps),
                                            atlas.resolution,
                                            {}});
  const auto improves = [&](Index h) {
    return kernels::flip_improves({steps.data(), std::ssize(steps)}, h, mesh.twins[h],
                                  atlas.resolution);
  };
  const auto carry_steps = [&](Index h) {
    const Index g = mesh.twins[h];
    const Motion diagonal = atlas.geometry.compose(steps[previous_edge(h)], steps[next_edge(g)]);
    steps[h] = std::exchange(steps[previous_edge(g)], inverse(diagonal));
    steps[g] = std::exchange(steps[previous_edge(h)], diagonal);
  };
  flip_edges(job, mesh, std::move(suspects), improves, carry_steps);
}

/// Moves the tail of `first` to the mean of its neighbours, and returns the shift. The weights are
/// Floater's mean values: positive, unlike the cotangents that caused the fold.
Motion relax_tail(const Mesh& mesh, Atlas& atlas, Index first) {
  const Vec3 centre = mesh.points[mesh.tail(first)];
  Vec2 sum{0, 0};
  double total = 0;
  Index h = first;
  do {
    const Index g = mesh.turn(h);
    const double angle =
        angle_between(mesh.points[mesh.head(h)] - centre, mesh.points[mesh.head(g)] - centre);
    for (const Index spoke : {h, g}) {
      const double weight = std::tan(angle / 2) / norm(mesh.points[mesh.head(spoke)] - centre);
      sum += weight * position(atlas.steps[spoke]);
      total += weight;
    }
    h = g;
  } while (h != first);
  if (!(total > 0 && std::isfinite(total))) return {};

  const Motion shift = atlas.geometry.translation_to(sum / total);
  do {
    atlas.steps[h] = atlas.geometry.compose(inverse(shift), atlas.steps[h]);
    atlas.steps[mesh.twins[h]] = inverse(atlas.steps[h]);
    h = mesh.turn(h);
  } while (h != first);
  return shift;
}

void warn_of_crowding(Job& job, const Mesh& mesh, const Atlas& atlas) {
  constexpr double kRounding = 1e-13;
  const double smallest = greater(kRounding, atlas.resolution / 10);
  const Mirror steps(job.device(), atlas.steps);
  const double crowded =
      reduce(job.device(), mesh.face_count(), kernels::CountCrowdedFaces{steps, smallest}).value[0];
  if (crowded == 0) return;
  job.warn(fmt::format(
      "the map shrinks a long limb below its own precision, so the images of {} faces there may "
      "collapse; the mesh is not affected",
      crowded));
}

}  // namespace

GraphAtlas on_laplacian(Device& device, const Mesh& mesh, const Atlas& atlas, CsrSpans laplacian) {
  GraphAtlas graph{laplacian, filled(device, laplacian.columns.size, Motion{})};
  launch(device, mesh.half_edge_count(),
         kernels::PlaceSteps{DeviceMesh(device, mesh), Mirror(device, atlas.steps), laplacian,
                             graph.steps});
  return graph;
}

void shift_vertices(Device& device, const Mesh& mesh, Atlas& atlas, Span<const Motion> shifts) {
  const Mirror steps(device, atlas.steps);
  launch(device, mesh.half_edge_count(),
         kernels::ShiftSteps{atlas.geometry, DeviceMesh(device, mesh), shifts, steps});
  steps.write_back();
}

double dirichlet_energy(Device& device, const Mesh& mesh, const Atlas& atlas) {
  const Array<double> weights = half_cotangents(device, DeviceMesh(device, mesh));
  const Mirror steps(device, atlas.steps);
  return reduce(device, weights.size(), kernels::AtlasEnergy{{atlas.geometry, steps}, weights})
      .value[0];
}

void remesh_in_target(Job& job, Mesh& mesh, Atlas& atlas, std::vector<Motion>& frames) {
  constexpr int kMaxRounds = 20;
  const Stage stage(job, "triangulate");
  Device& device = job.device();
  warn_of_crowding(job, mesh, atlas);
  flip_in_target(job, mesh, atlas);
  for (int round = 0; round < kMaxRounds; ++round) {
    const std::vector<Index> folded = suspect_edges(
        device, mesh.face_count(),
        kernels::FlagAtlasFolds{Mirror<const Motion>(device, atlas.steps), atlas.resolution, {}});
    if (folded.empty()) return;
    for (const Index face : folded) {
      for (Index h = 3 * face; h < 3 * face + 3; ++h) {
        Motion& frame = frames[mesh.tail(h)];
        frame = atlas.geometry.compose(frame, relax_tail(mesh, atlas, h));
      }
    }
    flip_in_target(job, mesh, atlas);
  }
}

std::vector<Vec2> lift_corners(Device& device, const Mesh& mesh, const Atlas& atlas,
                               const std::vector<Motion>& frames) {
  std::vector<Vec2> corner_image(mesh.corners.size());
  const Mirror lifted(device, corner_image);
  const Mirror steps(device, atlas.steps);
  launch(
      device, mesh.face_count(),
      kernels::LiftCorners{
          {atlas.geometry, steps}, Mirror(device, mesh.corners), Mirror(device, frames), lifted});
  lifted.write_back();
  return corner_image;
}

}  // namespace conformesh

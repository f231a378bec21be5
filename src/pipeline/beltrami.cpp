// The public functions for planar quasi-conformal maps.
#include <fmt/core.h>

#include <algorithm>

#include "cloud/neighbours.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "device/backends.hpp"
#include "maps/teichmuller/linear_beltrami.hpp"
#include "meshing/flips.hpp"
#include "operators/mls.hpp"
#include "pipeline/registration.hpp"

namespace conformesh {
namespace {

std::vector<Vec2> finite_vectors(const std::vector<Complex>& values, std::size_t count,
                                 const char* name) {
  if (values.size() != count) {
    throw InputError(fmt::format("{} has {} values for {} points; give one for each", name,
                                 values.size(), count));
  }
  std::vector<Vec2> vectors;
  vectors.reserve(count);
  for (const Complex z : values) {
    if (!std::isfinite(z.real()) || !std::isfinite(z.imag())) {
      throw InputError(
          fmt::format("row {} of {} is not finite; leave it out", vectors.size(), name));
    }
    vectors.push_back({z.real(), z.imag()});
  }
  return vectors;
}

std::vector<Complex> complex_numbers(const std::vector<Vec2>& vectors) {
  std::vector<Complex> values;
  values.reserve(vectors.size());
  for (const Vec2 z : vectors) values.emplace_back(z.x, z.y);
  return values;
}

Mesh mesh_of_planar_input(Job& job, const std::vector<Vec2>& points) {
  try {
    if (points.size() >= 3 && points.size() <= kMaxPoints) return planar_mesh(job, points);
  } catch (const ComputeError&) {
    // Ignored: it is reported below, as the caller's mistake.
  }
  throw InputError(
      fmt::format("give 3 to {} distinct points that are not all on one line", kMaxPoints));
}

/// Points within rounding of their bounding box's sides are put on them.
Pins pins_of_rectangle(std::vector<Vec2>& points, Complex size) {
  if (!(size.real() > 0 && size.imag() > 0 && std::isfinite(std::abs(size)))) {
    throw InputError("the rectangle needs a positive width and height");
  }
  Box box;
  for (const Vec2 p : points) box.add({p.x, p.y, 0});
  const auto slide = [](double& x, double low, double high) {
    const double tolerance = 1e-7 * (high - low);
    x = x - low <= tolerance ? low : high - x <= tolerance ? high : x;
    return x == low || x == high ? 0.0 : 1.0;
  };
  Pins pins;
  for (Vec2& p : points) {
    pins.free.push_back({slide(p.x, box.low.x, box.high.x), slide(p.y, box.low.y, box.high.y)});
    pins.image.push_back({(p.x - box.low.x) / (box.high.x - box.low.x) * size.real(),
                          (p.y - box.low.y) / (box.high.y - box.low.y) * size.imag()});
  }
  if (std::count(pins.free.begin(), pins.free.end(), Vec2{0, 0}) < 4) {
    throw InputError(
        "a map onto a rectangle needs a point at each corner of the bounding box; add them, or "
        "leave the boundary free");
  }
  return pins;
}

void pin_landmarks(const std::vector<PlanarLandmark>& landmarks, Pins& pins) {
  std::vector<bool> taken(pins.image.size());
  for (const auto& [row, target] : landmarks) {
    if (row < 0 || row >= std::ssize(taken) || !std::isfinite(std::abs(target))) {
      throw InputError(fmt::format(
          "the landmark at row {} needs a row below {} and a finite target", row, taken.size()));
    }
    if (taken[row]) throw InputError(fmt::format("row {} is a landmark twice; remove one", row));
    taken[row] = true;
    pins.pin(row, {target.real(), target.imag()});
  }
}

}  // namespace

std::vector<Complex> beltrami_coefficient(Job& job, const std::vector<Complex>& points,
                                          const std::vector<Complex>& image) {
  const Stage stage(job, "beltrami");
  Device& device = job.device();
  const Array<Vec2> values = upload(device, finite_vectors(image, points.size(), "the image"));
  const Array<Vec3> given =
      upload(device,
             mesh_of_planar_input(job, finite_vectors(points, points.size(), "the points")).points);
  const Array<Index> order = spatial_order(device, given);
  const Array<Vec3> sorted = gather(device, given.span(), order);
  const Array<Index> neighbours =
      nearest_neighbours(device, PointTree(device, sorted), kMlsNeighbours);
  const Array<Vec2> sorted_mu =
      mls_beltrami(device, {sorted, neighbours}, gather(device, values.span(), order));
  Array<Vec2> mu(device, values.size());
  scatter(device, sorted_mu, order, mu.span());
  return complex_numbers(download(device, mu));
}

QuasiConformalMap solve_beltrami(Job& job, const std::vector<Complex>& points,
                                 const std::vector<Complex>& mu,
                                 const std::vector<PlanarLandmark>& landmarks,
                                 const BeltramiOptions& options) {
  const Stage stage(job, "beltrami");
  Device& device = job.device();
  std::vector<Vec2> domain = finite_vectors(points, points.size(), "the points");
  const std::vector<Vec2> at_points = finite_vectors(mu, points.size(), "mu");
  for (std::size_t row = 0; row < at_points.size(); ++row) {
    if (norm2(at_points[row]) < 1) continue;
    throw InputError(fmt::format("|mu| must be below 1, and is {} at row {}; scale it down",
                                 norm(at_points[row]), row));
  }
  if (!options.rectangle && landmarks.size() < 2) {
    throw InputError("a free boundary needs two landmarks or more; add some, or give a rectangle");
  }
  Pins pins = options.rectangle ? pins_of_rectangle(domain, *options.rectangle)
                                : Pins{std::vector(domain.size(), Vec2{landmarks[0].target.real(),
                                                                       landmarks[0].target.imag()}),
                                       std::vector(domain.size(), Vec2{1, 1})};
  pin_landmarks(landmarks, pins);
  Mesh mesh = mesh_of_planar_input(job, domain);

  Array<Vec2> at_faces(device, mesh.face_count());
  launch(
      device, at_faces.size(),
      kernels::MeanOverCorners{Mirror(device, mesh.corners), Mirror(device, at_points), at_faces});
  Array<Vec2> solution = upload(device, pins.image);
  LinearBeltrami(job, mesh, pins, at_faces).relax(solution, 1e-10);
  const std::vector<Vec2> image = download(device, solution);
  const std::int64_t folds = std::ssize(folded_faces(device, mesh, image));
  return {complex_numbers(image), std::move(mesh.corners), folds};
}

std::vector<Complex> beltrami_coefficient(const std::vector<Complex>& points,
                                          const std::vector<Complex>& image,
                                          const Execution& execution) {
  std::vector<Complex> mu;
  run_job(execution, Memory::host,
          [&](Job& job) { mu = beltrami_coefficient(job, points, image); });
  return mu;
}

QuasiConformalMap solve_beltrami(const std::vector<Complex>& points, const std::vector<Complex>& mu,
                                 const std::vector<PlanarLandmark>& landmarks,
                                 const BeltramiOptions& options) {
  QuasiConformalMap map;
  run_job(options.execution, Memory::host,
          [&](Job& job) { map = solve_beltrami(job, points, mu, landmarks, options); });
  return map;
}

}  // namespace conformesh

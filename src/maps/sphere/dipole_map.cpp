#include "maps/sphere/dipole_map.hpp"

#include <algorithm>
#include <optional>

#include "kernels/sphere/chart.hpp"
#include "solve/local_refinement.hpp"
#include "solve/plane_solver.hpp"

namespace conformesh {
namespace {

using kernels::PlaneValue;

/// The value below which a share of the vertices lie, estimated from a few thousand of them.
double plane_quantile(Device& device, Span<const Vec2> image, PlaneValue which, double share) {
  const std::int64_t samples = std::min<std::int64_t>(image.size, 8191);
  Array<double> values(device, samples);
  launch(device, samples, kernels::SamplePlaneValues{image, which, values});
  return quantile(device, values, share);
}

/// A quantile is likely to lie in a crowded limb, and a circle through that would split the limb
/// along its whole length. The margin takes the circle past it.
double radius_holding(Device& device, Span<const Vec2> image, double share) {
  return 1.25 * plane_quantile(device, image, PlaneValue::modulus, share);
}

/// Moves the median of the field to 0 and its median modulus to 1. If most points are deep in one
/// limb, that magnifies the limb beyond what has been resolved, and the two steps are repeated.
void resolve_and_normalise(Job& job, GraphSpans laplacian, Span<const std::uint8_t> is_source,
                           Span<Vec2> field) {
  constexpr int kMaxZooms = 6;
  Device& device = job.device();
  for (int zoom = 0; zoom < kMaxZooms; ++zoom) {
    refine_crowded(job, laplacian, is_source, field);
    const Vec2 median{plane_quantile(device, field, PlaneValue::x, 0.5),
                      plane_quantile(device, field, PlaneValue::y, 0.5)};
    launch(device, field.size, kernels::MapPlaneAffinely{median, {1, 0}, {0, 1}, field});
    const double radius =
        std::max(plane_quantile(device, field, PlaneValue::modulus, 0.5), 1e-16 * norm(median));
    if (radius == 0) return;
    launch(device, field.size,
           kernels::MapPlaneAffinely{{0, 0}, {1 / radius, 0}, {0, 1 / radius}, field});
    if (radius > 0.1 * norm(median)) return;
  }
}

/// The two charges of a discrete dipole are not quite equal and perpendicular, which shears its
/// field. Multiplying by the inverse square root of the mean stretch undoes that.
void remove_shear(Device& device, GraphSpans laplacian, Span<const std::uint8_t> is_source,
                  Span<Vec2> field) {
  const double radius = radius_holding(device, field, 0.85);
  const auto [xx, xy, yy] =
      reduce(device, field.size, kernels::SumStretch{laplacian, field, is_source, radius}).value;
  const double root_determinant = std::sqrt(xx * yy - xy * xy);
  if (!(root_determinant > 0)) return;
  const double scale = 1 / std::sqrt(root_determinant * (xx + yy + 2 * root_determinant));
  launch(device, field.size,
         kernels::MapPlaneAffinely{{0, 0},
                                   scale * Vec2{yy + root_determinant, -xy},
                                   scale * Vec2{-xy, xx + root_determinant},
                                   field});
}

/// The radius beyond which the field is solved again, or none if the sampling is too coarse for
/// any. The error that remains falls with the number of vertices in this cap.
std::optional<double> choose_cap(Device& device, GraphSpans laplacian,
                                 Span<const std::uint8_t> is_source, Span<const Vec2> field) {
  const double share = std::clamp(20000 / static_cast<double>(field.size), 0.045, 0.5);
  for (double radius = std::max(radius_holding(device, field, 1 - share), 1.25);; radius *= 2) {
    const auto [vertices, long_edges] =
        reduce(device, field.size, kernels::InspectRim{laplacian, field, is_source, radius}).value;
    if (vertices <= 3) return std::nullopt;
    if (long_edges == 0) return radius;
  }
}

/// Near the pole the field varies too fast for the sampling, but its inverse is smooth there.
void invert_and_solve_cap(Job& job, GraphSpans laplacian, Span<const std::uint8_t> is_source,
                          double radius, Span<Vec2> field) {
  Device& device = job.device();
  Array<std::uint8_t> in_cap(device, field.size);
  Array<std::uint8_t> outside_cap(device, field.size);
  launch(device, field.size, kernels::InvertPlane{radius, is_source, field, in_cap, outside_cap});
  make_harmonic(job, laplacian, select_flagged(device, in_cap), field);
  refine_crowded(job, laplacian, outside_cap, field);
}

}  // namespace

Array<Vec2> dipole_field(Job& job, GraphSpans laplacian, const Dipole& dipole) {
  const Stage stage(job, "solve");
  Array<float> b = filled(job.device(), 2 * std::int64_t{laplacian.size()}, 0.0F);
  launch(job.device(), dipole.vertices.size(),
         kernels::PlaceCharges{dipole.vertices, dipole.charges, b});
  // The error of discretisation falls with the spacing, and that of the solve has to keep up.
  const double fineness = std::max(1.0, std::sqrt(laplacian.size() / 1e6));
  return solve_in_plane(job, laplacian, true, std::move(b), kPlaneTolerance / fineness);
}

Array<Vec3> field_to_sphere(Job& job, GraphSpans laplacian, const Dipole& dipole,
                            Array<Vec2> field) {
  Device& device = job.device();
  Array<std::uint8_t> is_source(device, field.size());
  launch(device, field.size(), kernels::ClearFlags{is_source});
  launch(device, dipole.vertices.size(), kernels::RaiseFlags{dipole.vertices, is_source});

  resolve_and_normalise(job, laplacian, is_source, field);
  remove_shear(device, laplacian, is_source, field);
  if (const std::optional<double> radius = choose_cap(device, laplacian, is_source, field)) {
    invert_and_solve_cap(job, laplacian, is_source, *radius, field);
  }

  Array<Vec3> image(device, field.size());
  launch(device, field.size(), kernels::LiftPlaneToSphere{field, image});
  return image;
}

}  // namespace conformesh

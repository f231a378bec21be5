#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "cloud/cloud.hpp"
#include "cloud/point_tree.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "kernels/cloud/cleaning.hpp"

namespace conformesh {
namespace {

constexpr Index kFewestPoints = 4;
constexpr Index kSampleSize = 63;
/// A point this many times the cloud's size away is a sentinel or a corrupt row. Nearer outliers
/// are found by the stitcher, which can tell them from parts of the surface.
constexpr double kAbsurdDistance = 1e5;
/// Near duplicates are closer than this many spacings. Of a million random points, two are that
/// close in about one cloud of a hundred.
constexpr double kNearDuplicate = 8e-5;

double quantile_of(std::vector<double> values, double share) {
  const auto nth = values.begin() + static_cast<std::ptrdiff_t>(share * (std::ssize(values) - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

/// Evenly spread positions in [0, size).
std::vector<Index> spread_over(std::int64_t size) {
  std::vector<Index> positions(std::min<std::int64_t>(size, kSampleSize));
  for (Index k = 0; k < std::ssize(positions); ++k) {
    positions[k] = static_cast<Index>(size * (2 * k + 1) / (2 * std::ssize(positions)));
  }
  return positions;
}

std::vector<Vec3> fetch(Device& device, Span<const Vec3> points, const std::vector<Index>& at) {
  return download(device, gather(device, points, upload(device, at)));
}

Array<Index> rows_within(Device& device, Span<const Vec3> input, Vec3 centre, double distance) {
  const Vec3 half{distance, distance, distance};
  Array<std::uint8_t> inside(device, input.size);
  launch(device, input.size, kernels::FlagInsideBox{input, {centre - half, centre + half}, inside});
  return select_flagged(device, inside);
}

/// The centre and size of the bulk of the points, whatever a few of them hold.
struct Bulk {
  Vec3 centre;
  double radius;
};

Bulk find_bulk(Device& device, Span<const Vec3> input, Span<const Index> rows) {
  const Array<Index> picked = gather(device, rows, upload(device, spread_over(rows.size)));
  const std::vector<Vec3> sample = download(device, gather(device, input, picked));
  const auto quantile_by = [&](const auto& measure, double share) {
    std::vector<double> values(sample.size());
    std::transform(sample.begin(), sample.end(), values.begin(), measure);
    return quantile_of(std::move(values), share);
  };
  const Vec3 centre{quantile_by([](Vec3 p) { return p.x; }, 0.5),
                    quantile_by([](Vec3 p) { return p.y; }, 0.5),
                    quantile_by([](Vec3 p) { return p.z; }, 0.5)};
  const auto distance = [&](Vec3 p) {
    return std::hypot(p.x - centre.x, p.y - centre.y, p.z - centre.z);
  };
  return {centre, quantile_by(distance, 0.85)};
}

/// The origin is a multiple of the unit, so that most clouds are placed without any rounding.
Placement place(const Bulk& bulk) {
  const double unit = bulk.radius > 0 ? std::exp2(std::ceil(std::log2(bulk.radius))) : 1;
  const auto snap = [&](double x) { return unit * std::round(x / unit); };
  return {{snap(bulk.centre.x), snap(bulk.centre.y), snap(bulk.centre.z)}, unit};
}

/// A typical distance between neighbours, from points that are 25 apart along the curve.
double typical_spacing(Device& device, Span<const Vec3> sorted) {
  const auto apart = static_cast<Index>(std::min<std::int64_t>(25, sorted.size - 1));
  std::vector<Index> at = spread_over(sorted.size - apart);
  const std::vector<Vec3> from = fetch(device, sorted, at);
  for (Index& i : at) i += apart;
  const std::vector<Vec3> to = fetch(device, sorted, at);
  std::vector<double> distances(at.size());
  for (std::size_t k = 0; k < at.size(); ++k) distances[k] = norm(to[k] - from[k]);
  return quantile_of(std::move(distances), 0.5) / std::sqrt(apart);
}

void drop_duplicates(Device& device, Cloud& cloud) {
  while (cloud.size() > 1) {
    const double tolerance = kNearDuplicate * typical_spacing(device, cloud.points);
    Array<std::uint8_t> keep(device, cloud.size());
    const Sum<2> found =
        reduce(device, cloud.size(),
               kernels::FlagFirstCopies{cloud.points, cloud.rows, square(tolerance), keep});
    const auto [exact, near] = found.value;
    if (exact + near == 0) return;
    cloud.set_aside.duplicates += static_cast<std::int64_t>(exact);
    cloud.set_aside.near_duplicates += static_cast<std::int64_t>(near);
    const Array<Index> kept = select_flagged(device, keep);
    cloud.points = gather(device, cloud.points.span(), kept);
    cloud.rows = gather(device, cloud.rows.span(), kept);
  }
}

void require_enough(std::int64_t usable, std::int64_t rows, const char* kind) {
  if (usable >= kFewestPoints) return;
  throw ComputeError(
      fmt::format("too few points: {} {} in {} rows, and a surface needs at least {}", usable, kind,
                  rows, kFewestPoints));
}

void require_extent_in_two_directions(Device& device, Span<const Vec3> points) {
  const Vec3 start = download_one(device, points, 0);
  const ArgMin end = reduce(device, points.size, kernels::FarthestFromLine{points, start, {}});
  const Vec3 along = normalized(download_one(device, points, end.item) - start);
  const ArgMin off = reduce(device, points.size, kernels::FarthestFromLine{points, start, along});
  // Six decimals, or single precision, leave a line about this wide.
  if (-off.value <= square(4e-6) * -end.value) {
    throw ComputeError("the points lie on a line, so they sample no surface; check the columns");
  }
}

}  // namespace

Cloud clean_cloud(Job& job, Span<const Vec3> input, bool keep_outliers) {
  const Stage stage(job, "clean and sort");
  Device& device = job.device();
  Cloud cloud;
  cloud.rows = rows_within(device, input, {}, std::numeric_limits<double>::max());
  const std::int64_t finite = cloud.rows.size();
  cloud.set_aside.non_finite = input.size - finite;
  require_enough(finite, input.size, "finite");

  const Bulk bulk = find_bulk(device, input, cloud.rows);
  cloud.placement = place(bulk);
  if (!keep_outliers && bulk.radius > 0 && std::isfinite(kAbsurdDistance * bulk.radius)) {
    cloud.rows = rows_within(device, input, bulk.centre, kAbsurdDistance * bulk.radius);
    cloud.set_aside.outliers = finite - cloud.rows.size();
  }

  cloud.points = Array<Vec3>(device, cloud.rows.size());
  launch(device, cloud.size(),
         kernels::PlacePoints{input, cloud.rows, cloud.placement.origin, 1 / cloud.placement.unit,
                              cloud.points});
  if (!(bounding_box(device, cloud.points).longest_side() < 1e15)) {
    throw ComputeError(
        "some points lie over 1e15 times the cloud's size from the rest; remove them, or leave out "
        "--keep-outliers");
  }
  const Array<Index> order = spatial_order(device, cloud.points);
  job.poll();
  cloud.points = gather(device, cloud.points.span(), order);
  cloud.rows = gather(device, cloud.rows.span(), order);

  drop_duplicates(device, cloud);
  require_enough(cloud.size(), input.size, "distinct");
  require_extent_in_two_directions(device, cloud.points);
  return cloud;
}

}  // namespace conformesh

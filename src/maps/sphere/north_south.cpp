// The north-south reiteration of Choi, Ho and Lui 2016. A harmonic map into the plane is accurate
// far from where it was pinned, so the two stereographic charts take turns: each holds its
// outermost points and solves for the rest. The map stays in the plane until the end, which keeps
// the digits of crowded points.
#include "kernels/sphere/north_south.hpp"

#include <fmt/core.h>

#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "kernels/solve/constraints.hpp"
#include "maps/sphere/published.hpp"
#include "operators/mls_laplacian.hpp"

namespace conformesh {
namespace {

constexpr double kHeldShare = 0.1;              ///< The paper's r.
constexpr double kReiterationTolerance = 1e-4;  ///< Its epsilon, of the mean squared change.
constexpr double kLargestDrift = 0.1;

MlsWeight parse_mls_weight(const std::string& name) {
  if (name.empty() || name == "gaussian") return MlsWeight::gaussian;
  if (name == "constant") return MlsWeight::constant;
  if (name == "exponential") return MlsWeight::exponential;
  if (name == "inverse-square") return MlsWeight::inverse_square;
  if (name == "wendland") return MlsWeight::wendland;
  if (name == "special") return MlsWeight::special;
  throw InputError(fmt::format(
      "the method north-south has no weight \"{}\"; use gaussian, constant, exponential, "
      "inverse-square, wendland or special",
      name));
}

class NorthSouth {
 public:
  NorthSouth(Job& job, const Mesh& mesh, MlsWeight weight)
      : job_(job),
        device_(job.device()),
        count_(mesh.vertex_count()),
        mesh_(device_, mesh),
        laplacian_(job, mesh_, first_half_edges(device_, mesh_), weight),
        z_(device_, count_),
        image_(filled(device_, count_, Vec3{0, 0, 0})) {}

  /// An indefinite operator can converge to nonsense, which is then cured like divergence.
  std::vector<Vec3> run(const Mesh& mesh) {
    while (true) {
      const double change = reiterate_until_settled();
      balance_poles();
      lift();
      std::vector<Vec3> image = download(device_, image_);
      const bool tangled = is_tangled(device_, mesh, image);
      if (tangled && laplacian_.raise_blend()) continue;
      warn_of_trouble(tangled || change > kLargestDrift);
      return image;
    }
  }

 private:
  /// Algorithm 1. Returns the last mean squared change.
  double reiterate_until_settled() {
    fill(device_, z_.span(), Vec2{0, 0});
    solve_from_triple();
    normalise_chart();
    solve_in_south_chart();
    lift();
    double change = reiterate();
    while (change >= kReiterationTolerance) {
      // Each round also moves the whole map by a small Möbius transformation, of the size of the
      // discretisation error. A change that no longer halves is that drift.
      const double before = std::exchange(change, reiterate());
      if (!(change < before / 2)) break;
    }
    return change;
  }

  /// Equation 6.11: the most regular triple is pinned to a triangle of its own shape.
  void solve_from_triple() {
    const Span<const Vec3> points = mesh_.spans().points;
    const kernels::RegularTriple triple =
        reduce(device_, count_, kernels::MostRegularTriple{points, laplacian_.neighbours()});
    if (!std::isfinite(triple.irregularity)) {
      throw ComputeError("there are too few points for the method north-south; use the default");
    }
    const Array<Index> pinned = upload(device_, std::vector(triple.point, triple.point + 3));
    const std::vector<Vec3> p = download(device_, gather(device_, points, pinned));
    const Frame frame = frame_around(normalized(area_normal(p[0], p[1], p[2])));
    const Vec3 centre = (p[0] + p[1] + p[2]) / 3;
    const std::vector<Vec2> triangle{frame.project(p[0] - centre), frame.project(p[1] - centre),
                                     frame.project(p[2] - centre)};
    scatter(device_, upload(device_, triangle), pinned, z_.span());
    laplacian_.extend(z_, pinned, 1e-3 / count_);
  }

  Array<Index> order_by_distance(Vec2 centre) const {
    Array<std::uint64_t> keys(device_, count_);
    launch(device_, count_, kernels::ChartDistanceKeys{z_, centre, keys});
    Array<Index> order = iota(device_, count_);
    device_.sort_by_key(keys, order);
    return order;
  }

  Vec2 at_rank(const Array<Index>& order, Index rank) const {
    return download_one(device_, z_.span(), download_one(device_, order.span(), rank));
  }

  /// The first solve leaves nearly all points in a speck of the triangle. This centres that speck,
  /// and scales it so that half of the points lift to each hemisphere.
  void normalise_chart() {
    const Sum<3> sum =
        reduce(device_, count_, kernels::SumColumns{2, reinterpret<double>(z_.span())});
    const Vec2 centre = Vec2{sum.value[0], sum.value[1]} / count_;
    const double radius = norm(at_rank(order_by_distance(centre), count_ / 2) - centre);
    launch(device_, count_, kernels::ChangeChart{centre, 1 / radius, false, z_});
  }

  void solve_inner_points() {
    const Index held = std::max(3, static_cast<Index>(kHeldShare * count_));
    const Array<Index> order = order_by_distance({0, 0});
    laplacian_.extend(z_, order.span().subspan(count_ - held, held), 1e-4);
  }

  void solve_in_south_chart() {
    launch(device_, count_, kernels::ChangeChart{{0, 0}, 1, true, z_});
    solve_inner_points();
    launch(device_, count_, kernels::ChangeChart{{0, 0}, 1, true, z_});
  }

  double reiterate() {
    solve_inner_points();
    solve_in_south_chart();
    return lift();
  }

  /// Returns the mean squared change on the sphere.
  double lift() {
    return reduce(device_, count_, kernels::LiftNorthChart{z_, image_}).value[0] / count_;
  }

  /// The mean distance from a point to its neighbours, in one of the two charts.
  double spacing_around(Index point, bool south) const {
    const auto chart = [&](Index i) {
      const Vec2 z = download_one(device_, z_.span(), i);
      return south ? opposite_chart(z) : z;
    };
    std::vector<Index> around = download(
        device_,
        laplacian_.neighbours().subspan(std::int64_t{point} * kMlsNeighbours, kMlsNeighbours));
    std::erase(around, kNone);
    double sum = 0;
    for (const Index i : around) sum += norm(chart(i) - chart(point));
    return sum / static_cast<double>(around.size());
  }

  /// Algorithm 2: scales the plane until the points are as far apart at both poles.
  void balance_poles() {
    const Array<Index> order = order_by_distance({0, 0});
    const double north = spacing_around(download_one(device_, order.span(), count_ - 1), false);
    const double south = spacing_around(download_one(device_, order.span(), 0), true);
    const double scale = std::sqrt(south / north);
    if (std::isnormal(scale))
      launch(device_, count_, kernels::ChangeChart{{0, 0}, scale, false, z_});
  }

  void warn_of_trouble(bool unsettled) const {
    if (laplacian_.blend() > 0) {
      job_.warn(fmt::format(
          "the MLS system is unstable on these points, so {}% of the cotangent operator was mixed "
          "in; the default method and weight are more stable",
          100 * laplacian_.blend()));
    }
    if (unsettled) {
      job_.warn("the north-south reiteration did not settle; try the default method");
    }
  }

  Job& job_;
  Device& device_;
  Index count_;
  DeviceMesh mesh_;
  MlsLaplacian laplacian_;
  Array<Vec2> z_;  ///< The projection from the north pole.
  Array<Vec3> image_;
};

}  // namespace

std::vector<Vec3> north_south_map(Job& job, const Surface& surface, const Options& options) {
  const Stage stage(job, "north-south");
  return NorthSouth(job, surface.mesh, parse_mls_weight(options.sphere.weight)).run(surface.mesh);
}

}  // namespace conformesh

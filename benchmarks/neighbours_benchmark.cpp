// The 24 nearest neighbours of every point, against nanoflann on the same threads. Each iteration
// runs both, and `speed_up` is nanoflann's time over ours:
//   whole   from points in random order, with sorting and the tree (nanoflann's is built serially);
//   search  the queries alone, with both given the points in our spatial order.
// CONFORMESH_BENCHMARK_POINTS changes the size from a million.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <nanoflann.hpp>

#include "cloud/neighbours.hpp"
#include "conformesh/sample.hpp"
#include "device/cpu_device.hpp"

namespace conformesh {
namespace {

constexpr int kNeighbourCount = 24;

struct NanoflannPoints {
  const std::vector<Vec3>& points;

  std::size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(std::size_t i, std::size_t axis) const {
    return axis == 0 ? points[i].x : axis == 1 ? points[i].y : points[i].z;
  }
  template <class Bounds>
  bool kdtree_get_bbox(Bounds& /*bounds*/) const {
    return false;
  }
};

using NanoflannTree =
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, NanoflannPoints>,
                                        NanoflannPoints, 3, std::uint32_t>;

std::vector<Index> nanoflann_neighbours(Device& device, const NanoflannTree& tree,
                                        const std::vector<Vec3>& points) {
  constexpr std::size_t kBlock = 1024;
  std::vector<Index> table(points.size() * kNeighbourCount);
  device.for_each_task(static_cast<Index>((points.size() + kBlock - 1) / kBlock), [&](Index block) {
    std::array<std::uint32_t, kNeighbourCount + 1> found{};
    std::array<double, kNeighbourCount + 1> distances{};
    for (std::size_t i = block * kBlock; i < std::min(points.size(), (block + 1) * kBlock); ++i) {
      const double query[] = {points[i].x, points[i].y, points[i].z};
      tree.knnSearch(query, found.size(), found.data(), distances.data());
      std::copy(found.begin() + 1, found.end(), &table[i * kNeighbourCount]);
    }
  });
  return table;
}

std::vector<Vec3> shuffled_bumpy_points() {
  const char* size = std::getenv("CONFORMESH_BENCHMARK_POINTS");
  std::vector<Vec3> points;
  for (const Point& p : sample(Shape::bumpy, size ? std::strtoul(size, nullptr, 10) : 1'000'000)) {
    points.push_back({p[0], p[1], p[2]});
  }
  return points;
}

std::vector<Vec3> spatially_sorted(Device& device, const std::vector<Vec3>& points) {
  std::vector<Vec3> sorted;
  sorted.reserve(points.size());
  for (const Index i : download(device, spatial_order(device, upload(device, points)))) {
    sorted.push_back(points[i]);
  }
  return sorted;
}

/// Reports our time as the benchmark's, and the peer's beside it.
void race(benchmark::State& state, FunctionRef<void()> ours, FunctionRef<void()> peer) {
  const auto seconds_of = [](FunctionRef<void()> work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  double our_total = 0;
  double peer_total = 0;
  while (state.KeepRunning()) {
    const double seconds = seconds_of(ours);
    state.SetIterationTime(seconds);
    our_total += seconds;
    peer_total += seconds_of(peer);
  }
  state.counters["nanoflann_ms"] = {1e3 * peer_total, benchmark::Counter::kAvgIterations};
  state.counters["speed_up"] = peer_total / our_total;
}

void neighbours_whole(benchmark::State& state) {
  CpuDevice device(static_cast<int>(state.range(0)));
  const std::vector<Vec3> points = shuffled_bumpy_points();
  const NanoflannPoints adaptor{points};
  race(
      state,
      [&] {
        const Array<Vec3> sorted = upload(device, spatially_sorted(device, points));
        nearest_neighbours(device, {device, sorted}, kNeighbourCount);
      },
      [&] { nanoflann_neighbours(device, NanoflannTree(3, adaptor), points); });
}

void neighbours_search(benchmark::State& state) {
  CpuDevice device(static_cast<int>(state.range(0)));
  const std::vector<Vec3> points = spatially_sorted(device, shuffled_bumpy_points());
  const Array<Vec3> on_device = upload(device, points);
  const PointTree our_tree(device, on_device);
  const NanoflannPoints adaptor{points};
  const NanoflannTree peer_tree(3, adaptor);
  Array<Index> ours;
  std::vector<Index> peers;
  race(
      state, [&] { ours = nearest_neighbours(device, our_tree, kNeighbourCount); },
      [&] { peers = nanoflann_neighbours(device, peer_tree, points); });
  if (download(device, ours) != peers) state.SkipWithError("the neighbours differ");
}

void on_one_and_two_threads(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("threads")->Arg(1)->Arg(2)->UseManualTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK(neighbours_whole)->Apply(on_one_and_two_threads);
BENCHMARK(neighbours_search)->Apply(on_one_and_two_threads);

}  // namespace
}  // namespace conformesh

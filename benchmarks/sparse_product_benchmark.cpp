// Sparse products on the Laplacian of a million random points, beside the speed of memory on the
// same threads. Each iteration also runs the triad a = b + s c of McCalpin's STREAM over 192 MB.
// `bandwidth_share` is the bytes per second that the product must move, over those of the triad.
// CONFORMESH_BENCHMARK_POINTS changes the size from a million.
#include <benchmark/benchmark.h>

#include <chrono>
#include <cstdlib>

#include "cloud/cloud.hpp"
#include "cloud/stars.hpp"
#include "conformesh/sample.hpp"
#include "device/cpu_device.hpp"
#include "kernels/solve/plane_solver.hpp"
#include "operators/laplacian.hpp"

namespace conformesh {
namespace {

/// The Voronoi Laplacian of a bumpy surface, built once.
const SparseMatrix& bumpy_laplacian() {
  static CpuDevice device;
  static const SparseMatrix laplacian = [] {
    const char* size = std::getenv("CONFORMESH_BENCHMARK_POINTS");
    const std::vector<Point> points =
        sample(Shape::bumpy, size ? std::strtoul(size, nullptr, 10) : 1'000'000);
    Job job(device);
    const Cloud cloud = clean_cloud(job, import_points(device, points), false);
    const Stars stars = compute_stars(device, PointTree(device, cloud.points));
    return voronoi_laplacian(device, cloud.points, stars.spans());
  }();
  return laplacian;
}

void stream_triad(Device& device, Span<double> a, Span<const double> b, Span<const double> c) {
  constexpr Index kBlock = 8192;
  device.for_each_task(static_cast<Index>(a.size / kBlock), [&](Index block) {
    double* __restrict out = &a[block * kBlock];
    const double* first = &b[block * kBlock];
    const double* second = &c[block * kBlock];
#pragma GCC ivdep
    for (Index i = 0; i < kBlock; ++i) out[i] = first[i] + 3 * second[i];
  });
}

void race_memory(benchmark::State& state, Device& device, double bytes,
                 FunctionRef<void()> product) {
  constexpr std::int64_t kLength = 8 << 20;
  Array<double> a = filled(device, kLength, 0.0);
  const Array<double> b = filled(device, kLength, 1.0);
  const Array<double> c = filled(device, kLength, 2.0);
  using Seconds = std::chrono::duration<double>;
  Seconds product_time{};
  Seconds triad_time{};
  product();
  while (state.KeepRunning()) {
    const auto start = std::chrono::steady_clock::now();
    stream_triad(device, a, b, c);
    const auto middle = std::chrono::steady_clock::now();
    product();
    const Seconds seconds = std::chrono::steady_clock::now() - middle;
    state.SetIterationTime(seconds.count());
    triad_time += middle - start;
    product_time += seconds;
  }
  const auto runs = static_cast<double>(state.iterations());
  const double memory_speed = runs * 3 * sizeof(double) * kLength / triad_time.count();
  const double product_speed = runs * bytes / product_time.count();
  state.counters["triad_GB/s"] = 1e-9 * memory_speed;
  state.counters["product_GB/s"] = 1e-9 * product_speed;
  state.counters["bandwidth_share"] = product_speed / memory_speed;
}

template <class... Arrays>
double bytes_in(const Arrays&... arrays) {
  return (0.0 + ... + static_cast<double>(arrays.size() * sizeof(*arrays.span().data)));
}

/// The product of the default map: single precision, two columns.
void sparse_product_graph(benchmark::State& state) {
  CpuDevice device(static_cast<int>(state.range(0)));
  const Graph graph = graph_of(device, bumpy_laplacian());
  const Array<float> x = filled(device, 2 * graph.size(), 1.0F);
  Array<float> y(device, x.size());
  race_memory(state, device,
              bytes_in(graph.offsets, graph.neighbours, graph.weights, graph.excess, x, y), [&] {
                reduce(device, graph.size(), kernels::PlaneProduct{graph, x, y});
              });
}

/// The general product: double precision, two columns.
void sparse_product_csr(benchmark::State& state) {
  CpuDevice device(static_cast<int>(state.range(0)));
  const SparseMatrix& matrix = bumpy_laplacian();
  const Array<double> x = filled(device, 2 * matrix.rows(), 1.0);
  Array<double> y(device, x.size());
  race_memory(state, device, bytes_in(matrix.offsets, matrix.columns, matrix.values, x, y),
              [&] { multiply(device, matrix, x, y, 2); });
}

void by_thread_count(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("threads")->Arg(1)->Arg(2)->UseManualTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK(sparse_product_graph)->Apply(by_thread_count);
BENCHMARK(sparse_product_csr)->Apply(by_thread_count);

}  // namespace
}  // namespace conformesh

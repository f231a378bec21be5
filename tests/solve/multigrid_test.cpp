#include "solve/multigrid.hpp"

#include <random>

#include "device/cpu_device.hpp"
#include "kernels/cpu/wide.hpp"
#include "kernels/solve/plane_solver.hpp"
#include "operators/laplacian.hpp"
#include "solve/local_refinement.hpp"
#include "solve/spd_solver.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"

namespace conformesh {
namespace {

using MultigridTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(MultigridTest);

/// Runs the portable body of every kernel.
class PortableDevice : public CpuDevice {
 public:
  void run(const KernelType& type, const void* kernel, Index count, void* result) override {
    type.portable(kernel, 0, count, result);
  }
};

/// A random sparse graph with a ring through it, one vertex of degree 400, and some excess.
Graph irregular_graph(Device& device, Index size) {
  std::mt19937 random(1);
  std::vector<Triplet> terms;
  const auto connect = [&](Index i, Index j) {
    const double w = std::uniform_real_distribution(0.1, 2.0)(random);
    terms.insert(terms.end(), {{i, i, 1.01 * w}, {j, j, w}, {i, j, -w}, {j, i, -w}});
  };
  for (Index i = 0; i < size; ++i) {
    connect(i, (i + 1) % size);
    for (auto k = random() % 6; k > 0; --k)
      connect(i, (i + 2 + static_cast<Index>(random() % 40)) % size);
    if (i > 0 && i <= 400) connect(i, 0);
  }
  return graph_of(device, assemble(device, size, upload(device, terms)));
}

template <class Real>
std::vector<Real> waves(Index size, double frequency) {
  std::vector<Real> values(size);
  for (Index i = 0; i < size; ++i) values[i] = static_cast<Real>(std::sin(frequency * i * i));
  return values;
}

std::vector<double> cycle_on(Device& device, const std::vector<double>& r) {
  Job job(device);
  const Graph graph = irregular_graph(device, static_cast<Index>(r.size() / 2));
  Array<double> z(device, std::ssize(r));
  Multigrid(job, graph, false).apply(upload(device, r), z, 2);
  return download(device, z);
}

double dot_of(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

TEST_P(MultigridTest, CycleIsSymmetricAndPositive) {
  const std::vector<double> a = waves<double>(2 * 1501, 0.3);
  const std::vector<double> b = waves<double>(2 * 1501, 0.7);
  const std::vector<double> cycled_a = cycle_on(device(), a);
  EXPECT_GT(dot_of(a, cycled_a), 0);
  EXPECT_NEAR(dot_of(b, cycled_a), dot_of(a, cycle_on(device(), b)), 1e-5 * dot_of(a, cycled_a));
}

TEST(SolverTwinsTest, TunedSetUpAndCycleMatchThePortableOnes) {
  CpuDevice tuned;
  PortableDevice portable;
  const std::vector<double> r = waves<double>(2 * 1003, 0.3);
  const std::vector<double> expected = cycle_on(portable, r);
  const std::vector<double> actual = cycle_on(tuned, r);
  for (std::size_t i = 0; i < r.size(); ++i) ASSERT_NEAR(actual[i], expected[i], 1e-5) << i;
}

TEST(SolverTwinsTest, TunedProductMatchesThePortableOne) {
  CpuDevice tuned;
  PortableDevice portable;
  const Graph graph = irregular_graph(tuned, 1003);
  const Array<float> p = upload(tuned, waves<float>(2 * 1003, 0.3));
  Array<float> expected(tuned, p.size());
  Array<float> actual(tuned, p.size());
  const double energy = reduce(portable, 1003, kernels::PlaneProduct{graph, p, expected}).value[0];
  EXPECT_NEAR(reduce(tuned, 1003, kernels::PlaneProduct{graph, p, actual}).value[0], energy,
              1e-6 * energy);
  for (Index i = 0; i < p.size(); ++i) ASSERT_NEAR(actual.span()[i], expected.span()[i], 1e-4) << i;
}

TEST(SolverTwinsTest, TunedCsrProductMatchesThePortableOne) {
  CpuDevice tuned;
  PortableDevice portable;
  std::vector<Triplet> terms;
  for (Index i = 0; i < 601; ++i) {  // Rows of 0 to 19 entries.
    for (Index k = 0; k < i % 20; ++k) terms.push_back({i, (i + 7 * k) % 601, std::cos(i + k)});
  }
  const SparseMatrix matrix = assemble(tuned, 601, upload(tuned, terms));
  const Array<double> x = upload(tuned, waves<double>(2 * 601, 0.3));
  Array<double> expected(tuned, x.size());
  Array<double> actual(tuned, x.size());
  multiply(portable, matrix, x, expected, 2);
  multiply(tuned, matrix, x, actual, 2);
  for (Index i = 0; i < x.size(); ++i)
    ASSERT_NEAR(actual.span()[i], expected.span()[i], 1e-13) << i;
}

template <bool kInOneRegister>
std::array<float, 8> mix_of(const float* x) {
  using Wide = cpu::Wide<cpu::Floats, kInOneRegister>;
  const Wide a = Wide::masked(x, cpu::mask_of(20));
  const Wide b = Wide::at(x + 8);
  const Wide folded = Wide::each_twice(b.sum_of_halves());
  std::array<float, 8> result{};
  Wide::sums_of_words({a.lowers_twice() * b, a.uppers_twice() - b, folded, a + b})
      .store_at(result.data());
  return result;
}

TEST(SolverTwinsTest, ProcessorsWithAndWithoutWideRegistersRoundAlike) {
  const std::vector<float> x = waves<float>(200, 0.3);
  for (int i = 0; i < 184; ++i) ASSERT_EQ(mix_of<true>(&x[i]), mix_of<false>(&x[i])) << i;
}

TEST(SlowMultigridTest, IterationsDoNotGrowWithTheGraph) {
  std::vector<int> iterations;
  for (const int cells : {50, 300}) {
    CpuDevice device;
    Job job(device);
    const Mesh mesh = grid_mesh(cells, cells);
    const SparseMatrix laplacian = cotangent_laplacian(device, DeviceMesh(device, mesh));
    const Array<double> b = upload(device, waves<double>(mesh.vertex_count(), 0.3));
    Array<double> x = filled(device, b.size(), 0.0);
    iterations.push_back(SpdSolver(job, laplacian).solve(b, x));
  }
  EXPECT_LT(iterations[0], 30);
  EXPECT_LE(iterations[1], iterations[0] + 4);
}

TEST_P(MultigridTest, LocalSolveIsAccurateAtTheScaleOfItsPart) {
  constexpr double kScale = 1e-60;
  const Mesh mesh = grid_mesh(30, 30);
  std::vector<Index> inner;
  std::vector<Vec2> start;
  for (const Vec3& p : mesh.points) {
    const bool is_inner = std::abs(p.x - 0.5) < 0.49 && std::abs(p.y - 0.5) < 0.49;
    if (is_inner) inner.push_back(static_cast<Index>(start.size()));
    start.push_back(is_inner ? Vec2{0, 0} : kScale * complex_product({p.x, p.y}, {p.x, p.y}));
  }
  const Graph graph = graph_of(device(), cotangent_laplacian(device(), DeviceMesh(device(), mesh)));
  Array<Vec2> image = upload(device(), start);
  make_harmonic(job(), graph, upload(device(), inner), image);
  const std::vector<Vec2> result = download(device(), image);
  for (const Index i : inner) {
    const Vec2 z{mesh.points[i].x, mesh.points[i].y};
    ASSERT_LT(norm(result[i] / kScale - complex_product(z, z)), 3e-4);
  }
}

}  // namespace
}  // namespace conformesh

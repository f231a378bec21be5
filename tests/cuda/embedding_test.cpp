// The public API on the double, as a GPU pipeline would call it.
#include <thread>

#include "conformesh/blocks.hpp"
#include "conformesh/error.hpp"
#include "conformesh/mesh.hpp"
#include "conformesh/sample.hpp"
#include "cuda/fake_gpu.hpp"
#include "device/array.hpp"
#include "pipeline/bench.hpp"

namespace conformesh {
namespace {

using Embedding = OnFakeGpu;

/// Points as float4 in the caller's own GPU memory.
struct ResidentPoints {
  std::vector<float> host;
  Array<float> resident;

  ResidentPoints(Shape shape, std::size_t count) {
    for (const Point& p : sample(shape, count)) {
      host.insert(host.end(), {float(p[0]), float(p[1]), float(p[2]), NAN});
    }
    resident = upload(fake_gpu().device, host);
  }
  PointsView on_host() const { return {host.data(), host.size() / 4, 16}; }
  PointsView on_gpu() const { return {resident.span().data, host.size() / 4, 16, Memory::cuda}; }
};

double largest_gap(const std::vector<double>& a, const std::vector<double>& b) {
  double gap = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (!(std::abs(a[i] - b[i]) <= gap))
      gap = std::isnan(a[i] - b[i]) ? 1e9 : std::abs(a[i] - b[i]);
  }
  return gap;
}

TEST_F(Embedding, SlowAHundredThousandPointsStayOnTheDevice) {
  const ResidentPoints points(Shape::bumpy, 100'000);
  Array<double> image(fake_gpu().device, 300'000);
  const blocks::Outcome outcome =
      blocks::sphere_map(points.on_gpu(), image.span().data, on(Backend::automatic));
  EXPECT_EQ(outcome.backend, "cuda");
  EXPECT_EQ(outcome.warnings, std::vector<std::string>());

  const Traffic traffic = fake_gpu().device.total_traffic();
  RecordProperty("bytes_downloaded", static_cast<int>(traffic.bytes_downloaded));
  RecordProperty("synchronisations", static_cast<int>(traffic.synchronisations));
  EXPECT_LT(traffic.bytes_downloaded, 100'000 * 3 * sizeof(float) / 100);
  EXPECT_GT(fake_gpu().calls["cusparseSpMV"], 0);
  EXPECT_GT(fake_gpu().calls["cusolverDnDgetrs"], 0);
}

TEST_F(Embedding, SlowMeshCopiesUnderOnePercentBeforeItsFirstTriangulation) {
  const ResidentPoints points(Shape::bumpy, 100'000);
  Options options{.execution = on(Backend::cuda)};
  options.execution.progress = [](std::string_view stage) { return stage != "stitch"; };
  EXPECT_THROW(mesh(points.on_gpu(), options), Cancelled);
  EXPECT_LT(fake_gpu().device.total_traffic().bytes_downloaded, 100'000 * 3 * sizeof(float) / 100);
}

TEST_F(Embedding, EachIterationOfTheSolverWaitsOnce) {
  constexpr Index kCount = 3000, kRoom = kCount * blocks::kLaplacianEntriesPerPoint;
  CheckingDevice& gpu = fake_gpu().device;
  const ResidentPoints points(Shape::bumpy, kCount);
  Array<Index> offsets(gpu, kCount + 1), columns(gpu, kRoom);
  Array<double> values(gpu, kRoom), b(gpu, 3 * kCount), x(gpu, 3 * kCount);
  blocks::Csr matrix{
      kCount, kRoom, offsets.span().data, columns.span().data, values.span().data, Memory::cuda};
  blocks::laplacian(points.on_gpu(), matrix, nullptr, on(Backend::cuda));
  blocks::normals(points.on_gpu(), b.span().data, on(Backend::cuda));

  const auto iterations_and_waits = [&](double tolerance) {
    const std::int64_t before = gpu.total_traffic().synchronisations;
    const blocks::Outcome outcome =
        blocks::solve(matrix, b.span().data, x.span().data, 3, tolerance, on(Backend::cuda));
    return std::pair(outcome.iterations, gpu.total_traffic().synchronisations - before);
  };
  const auto [few, few_waits] = iterations_and_waits(1e-2);
  const auto [many, many_waits] = iterations_and_waits(1e-10);
  EXPECT_GT(many, few + 5);
  EXPECT_LE(many_waits - few_waits, many - few);
}

TEST_F(Embedding, TwoThreadsRunTwoJobsOnTheirOwnStreams) {
  const ResidentPoints clouds[] = {{Shape::bumpy, 2000}, {Shape::ellipsoid, 2000}};
  Array<double> images[] = {{fake_gpu().device, 6000}, {fake_gpu().device, 6000}};
  const auto map_cloud = [&](int k) {
    blocks::sphere_map(clouds[k].on_gpu(), images[k].span().data, on(Backend::cuda));
  };
  std::thread other(map_cloud, 1);
  map_cloud(0);
  other.join();
  for (const int k : {0, 1}) {
    std::vector<double> expected(6000);
    blocks::sphere_map(clouds[k].on_host(), expected.data(), on(Backend::cpu));
    EXPECT_LT(largest_gap(download(fake_gpu().device, images[k]), expected), 1e-4);
  }
}

TEST_F(Embedding, MeshTakesPointsOnTheGpuAndAgreesWithTheCpu) {
  for (const Shape shape : {Shape::bumpy, Shape::sheet, Shape::torus}) {
    SCOPED_TRACE(to_string(shape));
    const ResidentPoints points(shape, 2000);
    const Result result = mesh(points.on_gpu(), {on(Backend::automatic)});
    const ResultDifference difference =
        difference_between(result, mesh(points.on_host(), {on(Backend::cpu)}));
    EXPECT_EQ(result.report.backend, "cuda");
    EXPECT_GT(result.report.faces, 3500);
    EXPECT_LT(difference.map, 1e-4);
    EXPECT_EQ(difference.faces, 0);
  }
}

TEST_F(Embedding, AMeshThatOutgrowsTheGpuIsMadeOnTheCpu) {
  fake_gpu().device.limit_memory(200'000);
  const Result result = mesh(sample(Shape::bumpy, 2000), {on(Backend::automatic)});
  EXPECT_GT(fake_gpu().calls["cudaLaunchKernel"], 0);
  EXPECT_EQ(result.report.backend, "cpu");
  EXPECT_EQ(result.faces.size(), 3U * (2 * 2000 - 4));
  ASSERT_FALSE(result.report.warnings.empty());
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "too little free memory", result.report.warnings[0]);
}

TEST_F(Embedding, BenchComparesTheBackEndsOrSaysWhyItCannot) {
  const std::vector<Point> points = sample(Shape::ellipsoid, 1000);
  const std::string both = bench(points, {on(Backend::automatic)});
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "speed-up", both);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "in only one result: 0 vertices, 0 faces", both);
  fake_gpu().gpus = 0;
  const std::string alone = bench(points, {on(Backend::automatic)});
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "speed-up", alone);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "cuda did not run: there is no GPU", alone);
}

TEST(DifferenceBetweenResults, MatchesVerticesAndFacesByInputRow) {
  Result first, second;
  first.source_index = {0, 1, 2, 3};
  first.map = {{9, 9, 9}, {1, 0, 0}, {2, 0, 0}, {3, 0, 0}};
  first.faces = {0, 1, 2, 2, 1, 3};
  second.source_index = {1, 2, 3};
  second.map = {{1, 0, 0}, {2, 3, 4}, {3, 0, 0}};
  second.faces = {2, 1, 0};
  const ResultDifference difference = difference_between(first, second);
  EXPECT_EQ(difference.map, 5);
  EXPECT_EQ(difference.vertices, 1);
  EXPECT_EQ(difference.faces, 1);
}

}  // namespace
}  // namespace conformesh

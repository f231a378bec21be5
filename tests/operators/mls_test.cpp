#include "operators/mls.hpp"

#include <algorithm>
#include <complex>
#include <random>

#include "device/algorithms.hpp"
#include "meshing/delaunay.hpp"
#include "operators/mls_laplacian.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"

namespace conformesh {
namespace {

using MlsTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(MlsTest);

/// The root mean square of Laplacian(x, y) + 2 (x, y) on the unit sphere.
double mls_sphere_error(Job& job, int count, MlsWeight weight) {
  Device& device = job.device();
  const Mesh mesh = random_sphere_mesh(job, count);
  const DeviceMesh spans(device, mesh);
  const MlsLaplacian laplacian(job, spans, first_half_edges(device, spans), weight);
  std::vector<Vec2> xy;
  xy.reserve(mesh.points.size());
  for (const Vec3 p : mesh.points) xy.push_back({p.x, p.y});
  Array<Vec2> out(device, count);
  laplacian.apply(upload(device, xy), out);
  const std::vector<Vec2> rows = download(device, out);
  const std::vector<double> areas = download(device, laplacian.areas());
  const std::vector<std::uint8_t> sound = download(device, laplacian.sound_rows());
  const auto fitted = static_cast<double>(std::count(sound.begin(), sound.end(), 1));
  EXPECT_GT(fitted, (weight == MlsWeight::gaussian ? 0.98 : 0.5) * count);
  double sum = 0;
  for (int i = 0; i < count; ++i) sum += sound[i] * norm2(rows[i] / areas[i] - 2 * xy[i]);
  return std::sqrt(sum / fitted);
}

TEST(SmallCholesky, DropsADependentColumnAndFitsTheRest) {
  SmallCholesky<3> system;
  double c[3] = {};
  for (const double x : {-1.0, 0.0, 0.5, 2.0}) {
    const double row[3] = {1, 3, x};
    system.add(row, 2);
    for (int k = 0; k < 3; ++k) c[k] += 2 * row[k] * (5 - 4 * x);
  }
  EXPECT_EQ(system.factor(1e-9), 2);
  system.solve(c);
  EXPECT_NEAR(c[0], 5, 1e-12);
  EXPECT_EQ(c[1], 0);
  EXPECT_NEAR(c[2], -4, 1e-12);
}

TEST_P(MlsTest, TwoScanLinesStillGiveTheCoefficientOfAnAffineMap) {
  const Mesh mesh = grid_mesh(30, 1, 1, 0.05);
  const DeviceMesh spans(device(), mesh);
  const Array<Index> neighbours =
      ring_neighbours(device(), spans, first_half_edges(device(), spans));
  std::vector<Vec2> image;
  image.reserve(mesh.points.size());
  for (const Vec3 p : mesh.points) image.push_back({1.5 * p.x, p.y});
  const MlsCloud cloud{spans.spans().points, neighbours};
  for (const Vec2 mu : download(device(), mls_beltrami(device(), cloud, upload(device(), image)))) {
    EXPECT_NEAR(norm(mu - Vec2{0.2, 0}), 0, 1e-9);
  }
}

TEST_P(MlsTest, NormalsAndCurvatureOfATorusFollowItsWinding) {
  for (const double sign : {1.0, -1.0}) {
    Mesh mesh = torus_mesh(80, 40);
    for (Vec3& p : mesh.points) p.z *= sign;
    const DeviceMesh spans(device(), mesh);
    const MlsShape shape = mls_shape(device(), spans, first_half_edges(device(), spans));
    const std::vector<Vec3> normals = download(device(), shape.normals);
    const std::vector<double> curvature = download(device(), shape.mean_curvature);
    double normal_error = 0, curvature_error = 0;
    for (Index i = 0; i < mesh.vertex_count(); ++i) {
      const Vec3 p = mesh.points[i];
      const double r = std::hypot(p.x, p.y);
      const Vec3 outward = p - 2 / r * Vec3{p.x, p.y, 0};
      normal_error = std::max(normal_error, norm(normals[i] - sign * outward));
      curvature_error = std::max(curvature_error, std::fabs(curvature[i] - sign * (r - 1) / r));
    }
    EXPECT_LT(normal_error, 0.005);
    EXPECT_LT(curvature_error, 0.02);
  }
}

TEST_P(MlsTest, TheLaplacianOfASpheresCoordinatesTendsToMinusTwiceThem) {
  const double coarse = mls_sphere_error(job(), 500, MlsWeight::gaussian);
  const double fine = mls_sphere_error(job(), 2000, MlsWeight::gaussian);
  EXPECT_LT(fine, 0.03);
  EXPECT_LT(fine, coarse / 2);
  RecordProperty("errors", std::to_string(coarse) + " " + std::to_string(fine));
}

TEST_P(MlsTest, EveryWeightIsConsistent) {
  for (const MlsWeight weight : {MlsWeight::constant, MlsWeight::exponential, MlsWeight::special,
                                 MlsWeight::inverse_square, MlsWeight::wendland}) {
    EXPECT_LT(mls_sphere_error(job(), 500, weight), 0.2) << static_cast<int>(weight);
  }
}

// Section 7.1 of Choi, Ho and Lui 2016, with a planar and a curved conformal image of the disk.
TEST_P(MlsTest, AConformallyDeformedDiskIsSolvedBack) {
  constexpr int kRim = 160, kCount = 2000;
  std::mt19937 random(5);
  const auto uniform = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
  std::vector<Vec2> disk;
  for (int i = 0; i < kCount; ++i) {
    const double radius = i < kRim ? 1 : 0.99 * std::sqrt(uniform());
    const double angle = 2 * kPi * (i < kRim ? static_cast<double>(i) / kRim : uniform());
    disk.push_back(radius * Vec2{std::cos(angle), std::sin(angle)});
  }
  const Triangulation faces = planar_delaunay(job(), disk);
  for (const bool curved : {false, true}) {
    Mesh mesh{{}, faces.corners, faces.twins};
    for (const Vec2 z : disk) {
      const std::complex<double> w = std::exp(std::complex(z.x, z.y));
      mesh.points.push_back(curved ? Vec3{2 * z.x, 2 * z.y, 1 - norm2(z)} / (1 + norm2(z))
                                   : Vec3{w.real(), w.imag(), 0});
    }
    const DeviceMesh spans(device(), mesh);
    MlsLaplacian laplacian(job(), spans, first_half_edges(device(), spans), MlsWeight::gaussian);
    std::vector<Vec2> start(disk.begin(), disk.begin() + kRim);
    start.resize(kCount, {0, 0});
    Array<Vec2> solution = upload(device(), start);
    laplacian.extend(solution, iota(device(), kRim), 1e-8);
    const std::vector<Vec2> back = download(device(), solution);
    double mean_error = 0;
    for (int i = 0; i < kCount; ++i) mean_error += norm(back[i] - disk[i]) / kCount;
    EXPECT_LT(mean_error, 0.0006);
    EXPECT_EQ(laplacian.blend(), 0);
    RecordProperty(curved ? "hemisphere" : "exponential", std::to_string(mean_error));
  }
}

}  // namespace
}  // namespace conformesh

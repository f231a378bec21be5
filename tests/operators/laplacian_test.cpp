#include "operators/laplacian.hpp"

#include "cloud/stars.hpp"
#include "solve/dense.hpp"
#include "support/devices.hpp"
#include "support/meshes.hpp"

namespace conformesh {
namespace {

using LaplacianTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(LaplacianTest);

DenseMatrix dense_copy(Device& device, const SparseMatrix& matrix) {
  const std::vector<Index> offsets = download(device, matrix.offsets);
  const std::vector<Index> columns = download(device, matrix.columns);
  const std::vector<double> values = download(device, matrix.values);
  DenseMatrix dense(matrix.rows(), matrix.rows());
  for (Index i = 0; i < matrix.rows(); ++i) {
    for (Index k = offsets[i]; k < offsets[i + 1]; ++k) {
      EXPECT_TRUE(k == offsets[i] || columns[k - 1] < columns[k]);
      dense(i, columns[k]) = values[k];
    }
  }
  return dense;
}

std::vector<Vec3> applied_to_points(Device& device, const SparseMatrix& matrix,
                                    const std::vector<Vec3>& points) {
  const Array<Vec3> x = upload(device, points);
  Array<Vec3> y(device, x.size());
  multiply(device, matrix, reinterpret<const double>(x.span()), reinterpret<double>(y.span()), 3);
  return download(device, y);
}

bool is_well_inside(Vec3 p) { return std::abs(p.x - 0.5) < 0.3 && std::abs(p.y - 0.5) < 0.3; }

Mesh jittered_grid(int cells) {
  Mesh mesh = grid_mesh(cells, cells);
  for (Index i = 0; i < mesh.vertex_count(); ++i) {
    Vec3& p = mesh.points[i];
    if (std::abs(p.x - 0.5) > 0.49 || std::abs(p.y - 0.5) > 0.49) continue;
    p += 0.2 / cells * Vec3{std::sin(1.0 * i * i), std::cos(2.0 * i * i), 0};
  }
  return mesh;
}

TEST_P(LaplacianTest, CotangentEnergyOfAnOpenMeshIsTwiceItsArea) {
  const Mesh mesh = jittered_grid(11);
  const SparseMatrix laplacian = cotangent_laplacian(device(), DeviceMesh(device(), mesh));
  const std::vector<Vec3> product = applied_to_points(device(), laplacian, mesh.points);
  double energy = 0;
  for (Index i = 0; i < mesh.vertex_count(); ++i) {
    energy += dot(product[i], mesh.points[i]);
    EXPECT_TRUE(!is_well_inside(mesh.points[i]) || norm(product[i]) < 1e-14);
  }
  EXPECT_NEAR(energy, 2, 1e-12);
}

TEST_P(LaplacianTest, SliversLeaveTheCotangentMatrixSemiDefinite) {
  Mesh mesh = icosphere_mesh(1);
  mesh.points[mesh.apex(0)] = 0.5 * (mesh.points[mesh.tail(0)] + mesh.points[mesh.head(0)]);
  mesh.points[mesh.head(150)] = mesh.points[mesh.tail(150)] + Vec3{1e-12, 0, 0};
  const DenseMatrix dense =
      dense_copy(device(), cotangent_laplacian(device(), DeviceMesh(device(), mesh)));
  EXPECT_EQ(dense.values, transposed(dense).values);
  const std::vector<double> eigenvalues = symmetric_eigen(dense).values;
  EXPECT_NEAR(eigenvalues[0], 0, 1e-9);
  EXPECT_GT(eigenvalues[1], 0.1);
  EXPECT_LT(eigenvalues.back(), 1e6);
}

TEST_P(LaplacianTest, VoronoiMatrixIsSymmetricAndExactOnAPlane) {
  const std::vector<Vec3> host = jittered_grid(14).points;
  const Array<Vec3> points = upload(device(), host);
  const Stars stars = compute_stars(device(), PointTree(device(), points));
  const SparseMatrix laplacian = voronoi_laplacian(device(), points, stars.spans());
  const DenseMatrix dense = dense_copy(device(), laplacian);
  EXPECT_EQ(dense.values, transposed(dense).values);
  const std::vector<Vec3> product = applied_to_points(device(), laplacian, host);
  for (int i = 0; i < dense.rows; ++i) {
    for (int j = 0; j < i; ++j) ASSERT_LE(dense(i, j), 0);
    EXPECT_TRUE(!is_well_inside(host[i]) || norm(product[i]) < 1e-6);
  }
}

TEST_P(LaplacianTest, VoronoiOperatorGivesTheMeanCurvatureOfASphere) {
  const std::vector<Vec3> host = icosphere_mesh(3).points;
  const Array<Vec3> points = upload(device(), host);
  const Stars stars = compute_stars(device(), PointTree(device(), points));
  const std::vector<double> areas =
      download(device(), voronoi_areas(device(), points, stars.spans()));
  const std::vector<Vec3> product =
      applied_to_points(device(), voronoi_laplacian(device(), points, stars.spans()), host);
  double total = 0;
  for (std::size_t i = 0; i < host.size(); ++i) {
    total += areas[i];
    ASSERT_LT(norm(product[i] / areas[i] - 2 * host[i]), 0.05);
  }
  EXPECT_NEAR(total, 4 * kPi, 0.05);
}

}  // namespace
}  // namespace conformesh

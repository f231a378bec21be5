#include <Eigen/SparseCholesky>
#include <numeric>
#include <random>

#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "solve/spd_solver.hpp"
#include "support/devices.hpp"

namespace conformesh {
namespace {

using SolverTest = OnEveryDevice;
CONFORMESH_ON_EVERY_DEVICE(SolverTest);

std::vector<double> random_vector(std::size_t size, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<double> values(size);
  for (double& value : values) value = std::uniform_real_distribution(-1.0, 1.0)(random);
  return values;
}

void add_edge(std::vector<Triplet>& terms, Index i, Index j, double weight) {
  terms.insert(terms.end(), {{i, i, weight}, {j, j, weight}, {i, j, -weight}, {j, i, -weight}});
}

/// The Laplacian of a grid whose weights vary by a factor of 20, plus `mass` on the diagonal.
std::vector<Triplet> grid_terms(Index columns, Index rows, double mass = 0) {
  const std::vector<double> noise = random_vector(2 * columns * rows, 1);
  std::vector<Triplet> terms;
  for (Index i = 0; i < columns * rows; ++i) {
    terms.push_back({i, i, mass});
    if (i % columns > 0) add_edge(terms, i, i - 1, std::exp(1.5 * noise[2 * i]));
    if (i >= columns) add_edge(terms, i, i - columns, std::exp(1.5 * noise[2 * i + 1]));
  }
  return terms;
}

std::vector<double> solve_by_eigen(const std::vector<Triplet>& terms, const std::vector<double>& b,
                                   int width) {
  const Index n = static_cast<Index>(b.size()) / width;
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(terms.size());
  for (const Triplet& t : terms) entries.emplace_back(t.row, t.column, t.value);
  Eigen::SparseMatrix<double> matrix(n, n);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix);
  std::vector<double> x(b.size());
  for (int k = 0; k < width; ++k) {
    Eigen::VectorXd column(n);
    for (Index i = 0; i < n; ++i) column[i] = b[i * width + k];
    const Eigen::VectorXd solution = factors.solve(column);
    for (Index i = 0; i < n; ++i) x[i * width + k] = solution[i];
  }
  return x;
}

std::vector<double> plain_product(const std::vector<Triplet>& terms, const std::vector<double>& x,
                                  int width = 1) {
  std::vector<double> y(x.size());
  for (const Triplet& t : terms) {
    for (int k = 0; k < width; ++k) y[t.row * width + k] += t.value * x[t.column * width + k];
  }
  return y;
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (!(std::abs(a[i] - b[i]) <= largest)) largest = std::abs(a[i] - b[i]);
  }
  return largest;
}

TEST_P(SolverTest, AssemblySumsRepeatsSortsRowsAndSkipsUnusedSlots) {
  const std::vector<Triplet> terms{{2, 4, 1},     {0, 1, 2}, {kNone, 0, 9},
                                   {2, kNone, 9}, {2, 0, 3}, {2, 4, 0.5}};
  const SparseMatrix matrix = assemble(device(), 4, upload(device(), terms));
  EXPECT_EQ(download(device(), matrix.offsets), (std::vector<Index>{0, 1, 1, 3, 3}));
  EXPECT_EQ(download(device(), matrix.columns), (std::vector<Index>{1, 0, 4}));
  EXPECT_EQ(download(device(), matrix.values), (std::vector<double>{2, 3, 1.5}));
}

TEST_P(SolverTest, ProductsMatchAPlainLoop) {
  const std::vector<Triplet> terms = grid_terms(37, 19, 0.1);
  const SparseMatrix matrix = assemble(device(), 37 * 19, upload(device(), terms));
  for (int width = 1; width <= 3; ++width) {
    const std::vector<double> x = random_vector(37 * 19 * width, 2);
    Array<double> y(device(), std::ssize(x));
    multiply(device(), matrix, upload(device(), x), y, width);
    EXPECT_LT(largest_difference(download(device(), y), plain_product(terms, x, width)), 1e-13);
  }
}

TEST_P(SolverTest, AgreesWithEigenAtEveryWidthAndSize) {
  for (const Index columns : {1, 9, 53}) {
    const Index n = columns * columns;
    const std::vector<Triplet> terms = grid_terms(columns, columns, 1e-3);
    const SparseMatrix matrix = assemble(device(), n, upload(device(), terms));
    SpdSolver solver(job(), matrix);
    for (int width = 1; width <= 3; ++width) {
      const std::vector<double> b = random_vector(n * width, 3);
      Array<double> x = filled(device(), n * width, 0.0);
      EXPECT_LT(solver.solve(upload(device(), b), x, width, {1e-11}), 45);
      EXPECT_LT(largest_difference(download(device(), x), solve_by_eigen(terms, b, width)), 1e-7);
    }
  }
}

TEST_P(SolverTest, FixedRowsKeepTheirValuesAndTheRestIsSolved) {
  const Index n = 40 * 30;
  const std::vector<Triplet> terms = grid_terms(40, 30);
  const std::vector<double> exact = random_vector(2 * n, 4);
  const std::vector<Index> fixed{0, 17, 17, 600, n - 1};
  std::vector<double> start(2 * n);
  std::vector<double> b = plain_product(terms, exact, 2);
  for (const Index i : fixed) {
    std::copy_n(&exact[2 * i], 2, &start[2 * i]);
    b[2 * i] = NAN;
  }
  const SparseMatrix matrix = assemble(device(), n, upload(device(), terms));
  Array<double> x = upload(device(), start);
  SpdSolver(job(), matrix, upload(device(), fixed)).solve(upload(device(), b), x, 2, {1e-12});
  EXPECT_LT(largest_difference(download(device(), x), exact), 1e-9);
  EXPECT_EQ(download(device(), x)[34], exact[34]);
}

TEST_P(SolverTest, HarmonicExtensionAlongAPathIsLinear) {
  const Index n = 1001;
  std::vector<Triplet> terms;
  std::vector<double> line(n);
  for (Index i = 1; i < n; ++i) {
    add_edge(terms, i - 1, i, 1);
    line[i] = i;
  }
  std::vector<double> start(n);
  start.back() = line.back();
  const SparseMatrix matrix = assemble(device(), n, upload(device(), terms));
  Array<double> x = upload(device(), start);
  SpdSolver solver(job(), matrix, upload(device(), std::vector<Index>{0, n - 1}));
  EXPECT_LT(solver.extend(x, 1, {1e-12}), 50);
  EXPECT_LT(largest_difference(download(device(), x), line), 1e-7);
}

TEST_P(SolverTest, SingularLaplacianGivesTheSolutionOfMeanZero) {
  const Index n = 45 * 33;
  std::vector<Triplet> terms = grid_terms(45, 33);
  for (Index i = 1; i < n; i += 3) add_edge(terms, 0, i, 0.5);  // A row of 500 entries.
  std::vector<double> exact = random_vector(n, 5);
  const double mean = std::accumulate(exact.begin(), exact.end(), 0.0) / n;
  for (double& value : exact) value -= mean;
  std::vector<double> b = plain_product(terms, exact);
  for (double& value : b) value += 3;

  const SparseMatrix matrix = assemble(device(), n, upload(device(), terms));
  Array<double> x = filled(device(), n, 1.0);
  SpdSolver(job(), matrix).solve(upload(device(), b), x, 1, {1e-12});
  EXPECT_LT(largest_difference(download(device(), x), exact), 1e-8);
}

TEST_P(SolverTest, DiagonallyDominantMatrixNeedsNoCoarseLevel) {
  const std::vector<Triplet> terms = grid_terms(20, 20, 500);
  const std::vector<double> b = random_vector(400, 6);
  const SparseMatrix matrix = assemble(device(), 400, upload(device(), terms));
  Array<double> x = filled(device(), 400, 0.0);
  EXPECT_LT(SpdSolver(job(), matrix).solve(upload(device(), b), x, 1, {1e-10}), 10);
  EXPECT_LT(largest_difference(download(device(), x), solve_by_eigen(terms, b, 1)), 1e-11);
}

TEST_P(SolverTest, WarmStartAndOldMultigridServeAChangedMatrix) {
  std::vector<Triplet> terms = grid_terms(30, 30, 1e-2);
  const std::vector<double> b = random_vector(900, 7);
  const SparseMatrix matrix = assemble(device(), 900, upload(device(), terms));
  SpdSolver solver(job(), matrix);
  Array<double> x = filled(device(), 900, 0.0);
  solver.solve(upload(device(), b), x);
  EXPECT_EQ(solver.solve(upload(device(), b), x, 1, {1e-7}), 0);

  add_edge(terms, 100, 131, 2);
  const SparseMatrix changed = assemble(device(), 900, upload(device(), terms));
  solver.replace_matrix(changed);
  solver.solve(upload(device(), b), x, 1, {1e-11});
  EXPECT_LT(largest_difference(download(device(), x), solve_by_eigen(terms, b, 1)), 1e-8);
}

TEST_P(SolverTest, NonConvergenceAndNonFiniteInputAreErrors) {
  const SparseMatrix matrix = assemble(device(), 900, upload(device(), grid_terms(30, 30, 1e-2)));
  SpdSolver solver(job(), matrix);
  std::vector<double> b = random_vector(900, 8);
  Array<double> x = filled(device(), 900, 0.0);
  EXPECT_THROW(solver.solve(upload(device(), b), x, 1, {1e-10, 2}), ComputeError);
  b[5] = NAN;
  EXPECT_THROW(solver.solve(upload(device(), b), x), ComputeError);
}

TEST_P(SolverTest, BicgstabSolvesAnUnsymmetricSystem) {
  std::vector<Triplet> terms = grid_terms(30, 30, 1e-2);
  const SparseMatrix symmetric = assemble(device(), 900, upload(device(), terms));
  for (Index i = 1; i < 900; ++i) terms.insert(terms.end(), {{i, i, 0.2}, {i, i - 1, -0.2}});
  const SparseMatrix matrix = assemble(device(), 900, upload(device(), terms));
  const std::vector<double> exact = random_vector(900, 9);
  SpdSolver solver(job(), symmetric);
  Array<double> x = filled(device(), 900, 0.0);
  bicgstab(
      job(), [&](Span<const double> in, Span<double> out) { multiply(device(), matrix, in, out); },
      [&](Span<const double> in, Span<double> out) { solver.precondition(in, out); },
      upload(device(), plain_product(terms, exact)), x, {1e-11});
  EXPECT_LT(largest_difference(download(device(), x), exact), 1e-8);
}

}  // namespace
}  // namespace conformesh

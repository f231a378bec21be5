// Classical multidimensional scaling and leave-one-out accuracy of a distance matrix with gaps.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "conformesh/error.hpp"
#include "conformesh/registration.hpp"
#include "solve/dense.hpp"

namespace conformesh {
namespace {

/// The nearest other cloud that passes `accept` and has a distance to cloud i, or -1.
template <class Accept>
int nearest_cloud(const DenseMatrix& d, int i, const Accept& accept) {
  int nearest = -1;
  for (int j = 0; j < d.rows; ++j) {
    if (j == i || !std::isfinite(d(i, j)) || !accept(j)) continue;
    if (nearest < 0 || d(i, j) < d(i, nearest)) nearest = j;
  }
  return nearest;
}

/// A missing distance is taken as the shortest way through a third cloud, or else the largest.
double estimated_distance(const DenseMatrix& d, int i, int j, double largest) {
  if (i == j) return 0;
  if (std::isfinite(d(i, j))) return d(i, j);
  double shortest = HUGE_VAL;
  for (int k = 0; k < d.rows; ++k) shortest = std::fmin(shortest, d(i, k) + d(k, j));
  return std::isfinite(shortest) ? shortest : largest;
}

/// -J D^2 J / 2, with J the centring matrix: the inner products of points at these distances.
DenseMatrix centred_products(const DenseMatrix& d, const std::vector<int>& clouds) {
  double largest = 0;
  for (const double value : d.values)
    largest = std::isfinite(value) ? std::max(largest, value) : largest;
  const int count = static_cast<int>(clouds.size());
  DenseMatrix products(count, count);
  std::vector<double> means(count);
  double mean = 0;
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      products(i, j) = -0.5 * std::pow(estimated_distance(d, clouds[i], clouds[j], largest), 2);
      means[i] += products(i, j) / count;
    }
    mean += means[i] / count;
  }
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) products(i, j) += mean - means[i] - means[j];
  }
  return products;
}

std::vector<Point> classical_scaling(const DenseMatrix& d) {
  std::vector<Point> coordinates(d.rows, Point{NAN, NAN, NAN});
  std::vector<int> clouds;
  for (int i = 0; i < d.rows; ++i) {
    if (nearest_cloud(d, i, [](int) { return true; }) < 0) continue;
    clouds.push_back(i);
    coordinates[i] = {0, 0, 0};
  }
  const int count = static_cast<int>(clouds.size());
  if (count == 0) return coordinates;
  const SymmetricEigen eigen = symmetric_eigen(centred_products(d, clouds));
  for (int axis = 0; axis < std::min(3, count - 1); ++axis) {
    const int column = count - 1 - axis;
    const double sign = eigen.vectors(0, column) < 0 ? -1 : 1;
    const double scale = sign * std::sqrt(std::max(eigen.values[column], 0.0));
    for (int i = 0; i < count; ++i) coordinates[clouds[i]][axis] = scale * eigen.vectors(i, column);
  }
  return coordinates;
}

std::optional<double> leave_one_out(const DenseMatrix& d, const std::vector<std::string>& labels) {
  int tried = 0, right = 0;
  for (int i = 0; i < std::ssize(labels); ++i) {
    const int nearest = nearest_cloud(d, i, [&](int j) { return !labels[j].empty(); });
    if (labels[i].empty() || nearest < 0) continue;
    ++tried;
    right += labels[nearest] == labels[i] ? 1 : 0;
  }
  if (tried == 0) return std::nullopt;
  return static_cast<double>(right) / tried;
}

}  // namespace

void summarise(DistanceTable& table) {
  const std::size_t count = table.names.size();
  if (table.distances.size() != count * count ||
      (!table.labels.empty() && table.labels.size() != count)) {
    throw InputError(
        fmt::format("{} names need {} distances, and {} labels or none; there are {} and {}", count,
                    count * count, count, table.distances.size(), table.labels.size()));
  }
  DenseMatrix d(static_cast<int>(count), static_cast<int>(count));
  d.values = table.distances;
  table.mds = classical_scaling(d);
  table.accuracy = leave_one_out(d, table.labels);
}

}  // namespace conformesh

#include <fmt/core.h>

#include <cstring>

#include "conformesh/error.hpp"
#include "conformesh/preview.hpp"
#include "conformesh/registration.hpp"
#include "preview/chart.hpp"
#include "preview/figure.hpp"
#include "preview/plot.hpp"
#include "preview/text.hpp"

namespace conformesh {
namespace {

template <class Scalar>
Point row_as_point(PointsView view, std::size_t row) {
  std::array<Scalar, 3> xyz{};
  std::memcpy(xyz.data(), static_cast<const char*>(view.data) + row * view.stride, sizeof xyz);
  return {xyz[0], xyz[1], xyz[2]};
}

std::vector<Point> source_vertices(const Result& mesh, PointsView source) {
  std::vector<Point> points;
  for (const std::int32_t row : mesh.source_index) {
    if (source.memory != Memory::host || static_cast<std::size_t>(row) >= source.count) break;
    points.push_back(source.precision == Precision::float32 ? row_as_point<float>(source, row)
                                                            : row_as_point<double>(source, row));
  }
  if (points.size() != mesh.points.size()) {
    throw InputError("the preview needs the registration's source cloud, in host memory");
  }
  return points;
}

}  // namespace

std::string preview(const Registration& registration, PointsView source) {
  const Result& mesh = registration.mesh;
  drawing::require_drawable(mesh);
  const std::vector<Point> source_points = source_vertices(mesh, source);
  const drawing::Triangles triangles(mesh);
  const drawing::LitSurface before(source_points, triangles);
  const drawing::LitSurface after(mesh.points, triangles);
  const drawing::Chart chart(mesh, triangles, after);
  const auto paint = [&](const drawing::Fragment& fragment) {
    return chart.checkerboard(fragment);
  };

  drawing::Figure figure;
  const std::string count = drawing::with_commas(mesh.points.size()) + " points";
  before.draw(figure.canvas(), figure.panel(0, "Source", count), paint);
  const std::string miss = fmt::format("landmark error {:.2g}", registration.landmark_error);
  after.draw(figure.canvas(), figure.panel(1, "Target", miss), paint);
  const std::string distance = fmt::format("distance {:.4f}, variance of |μ| {:.2g}",
                                           registration.distance, registration.variance_mu);
  drawing::draw_histogram(figure.canvas(), figure.panel(2, "Teichmüller map", distance),
                          {registration.mu.begin(), registration.mu.end()},
                          "Beltrami coefficient |μ|", "Points (%)");
  return figure.canvas().to_png();
}

std::string preview(const DistanceTable& table) {
  const std::size_t count = table.names.size();
  if (table.mds.size() != count || !(table.labels.empty() || table.labels.size() == count)) {
    throw InputError("a preview needs MDS coordinates for each name; call summarise() first");
  }
  std::vector<drawing::Marker> markers;
  for (std::size_t i = 0; i < count; ++i) {
    const Vec2 position{table.mds[i][0], table.mds[i][1]};
    if (!std::isfinite(position.x + position.y)) continue;
    const std::string& name = table.names[i];
    markers.push_back({position, name.substr(name.find_last_of('/') + 1),
                       table.labels.empty() ? "" : table.labels[i]});
  }
  std::string title = fmt::format("Teichmüller distances of {} shapes", markers.size());
  if (table.accuracy)
    title += fmt::format(", leave-one-out accuracy {:.0f}%", 100 * *table.accuracy);

  drawing::Canvas canvas(1400, 1040);
  drawing::draw_text(canvas, {700, 56}, title, {30});
  drawing::draw_scatter(canvas, {30, 80, 1350, 930}, markers, "First MDS coordinate",
                        "Second MDS coordinate");
  return canvas.to_png();
}

}  // namespace conformesh

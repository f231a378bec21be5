#include "pipeline/assembly.hpp"

#include "cloud/cloud.hpp"
#include "cloud/point_tree.hpp"
#include "device/algorithms.hpp"
#include "kernels/pipeline/assembly.hpp"

namespace conformesh {
namespace {

/// values[at[0]], values[at[1]], ... on the host, as the public type of the same layout.
template <class Out, class In>
std::vector<Out> gather_to_host(Device& device, Span<const In> values, Span<const Index> at) {
  static_assert(sizeof(Out) == sizeof(In));
  if (values.empty()) return {};
  std::vector<Out> host;
  resize_on(device.host_threads(), host, at.size);
  const Mirror out(device, host);
  launch(device, at.size,
         kernels::MoveWords{reinterpret<const std::uint32_t>(values), at,
                            reinterpret<std::uint32_t>(out.span()), kWordsIn<In>, false});
  out.write_back();
  return host;
}

/// The same from a host array, which is freed.
template <class Out, class In>
std::vector<Out> reorder(Device& device, std::vector<In>& values, Span<const Index> at) {
  const std::vector<In> taken = std::move(values);
  return gather_to_host<Out>(device, Mirror(device, taken).span(), at);
}

}  // namespace

Result assemble_result(Job& job, PointsView points, Vertices vertices, bool every_finite_row) {
  const Stage stage(job, "assemble");
  Device& device = job.device();
  const Array<Vec3> input = import_points(device, points);
  const Mirror<const Index> vertex_rows(device, vertices.rows);
  Array<Index> vertex_of_row = filled(device, input.size(), kNone);
  scatter(device, iota(device, vertex_rows.span().size), vertex_rows, vertex_of_row.span());
  Array<std::uint8_t> flags(device, input.size());
  launch(device, input.size(),
         kernels::FlagResultRows{vertex_of_row, input, every_finite_row, flags});
  const Array<Index> rows = select_flagged(device, flags);
  Array<Index> order = gather(device, vertex_of_row.span(), rows);

  Result result;
  if (!every_finite_row) {
    Array<Index> place(device, order.size());
    scatter(device, iota(device, order.size()), order, place.span());
    const std::vector<Index> corners = std::move(vertices.corners);
    result.faces = gather_to_host<Index, Index>(device, place, Mirror(device, corners));
  } else if (rows.size() > vertex_rows.span().size) {
    const Array<Vec3> kept = gather(device, input.span(), vertex_rows);
    const PointTree tree(device, kept);
    launch(device, rows.size(), kernels::AdoptNearestVertex{tree.spans(), input, rows, order});
  }
  result.source_index = download(device, rows);
  result.points = vertices.moved_points.empty()
                      ? gather_to_host<Point>(device, input.span(), rows)
                      : reorder<Point>(device, vertices.moved_points, order);
  result.map = reorder<Point>(device, vertices.image, order);
  result.component = reorder<Index>(device, vertices.component, order);
  result.normals = reorder<Point>(device, vertices.normals, order);
  result.mean_curvature = reorder<double>(device, vertices.mean_curvature, order);
  return result;
}

}  // namespace conformesh

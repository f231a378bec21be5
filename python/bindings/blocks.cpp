#include "conformesh/blocks.hpp"

#include "conformesh/error.hpp"
#include "python/bindings/bindings.hpp"

namespace conformesh::python {
namespace {

using OutArray = nb::ndarray<>;

/// The start of `out`, which must hold a contiguous row for each point, in the points' memory.
template <class Scalar>
Scalar* rows_for(const OutArray& out, PointsView points, int columns, const char* type) {
  const bool fits = out.ndim() == 2 && out.shape(0) == points.count &&
                    out.shape(1) == static_cast<std::size_t>(columns) &&
                    (out.shape(0) <= 1 || out.stride(0) == columns) &&
                    (out.size() == 0 || columns == 1 || out.stride(1) == 1);
  if (!fits || out.dtype() != nb::dtype<Scalar>() ||
      memory_of(out.device_type()) != points.memory) {
    throw InputError(std::string("out must be a contiguous array of ") + type + ", of shape (" +
                     std::to_string(points.count) + ", " + std::to_string(columns) +
                     "), on the device of the points");
  }
  return static_cast<Scalar*>(out.data());
}

nb::list call_neighbours(const PointArray& points, int k, const OutArray& out,
                         const nb::dict& given) {
  Call call(given);
  const PointsView view = view_of(points);
  auto* rows = rows_for<std::int32_t>(out, view, k, "int32");
  blocks::Outcome outcome;
  call.run([&] { outcome = blocks::neighbours(view, k, rows, call.execution()); });
  return to_list(outcome.warnings);
}

template <blocks::Outcome (*block)(PointsView, double*, const Execution&)>
nb::list call_vector_block(const PointArray& points, const OutArray& out, const nb::dict& given) {
  Call call(given);
  const PointsView view = view_of(points);
  auto* xyz = rows_for<double>(out, view, 3, "float64");
  blocks::Outcome outcome;
  call.run([&] { outcome = block(view, xyz, call.execution()); });
  return to_list(outcome.warnings);
}

nb::tuple call_laplacian(const PointArray& points, const nb::dict& given) {
  Call call(given);
  const PointsView view = view_of(points);
  std::vector<std::int32_t> offsets(view.count + 1);
  std::vector<std::int32_t> columns(view.count * blocks::kLaplacianEntriesPerPoint);
  std::vector<double> values(columns.size()), areas(view.count);
  blocks::Csr matrix{view.count, columns.size(), offsets.data(), columns.data(), values.data()};
  blocks::Outcome outcome;
  call.run([&] { outcome = blocks::laplacian(view, matrix, areas.data(), call.execution()); });

  const auto used = [&](auto& room) {
    room.resize(matrix.entries);
    room.shrink_to_fit();
    return to_numpy(std::move(room));
  };
  return nb::make_tuple(used(values), used(columns), to_numpy(std::move(offsets)),
                        to_numpy(std::move(areas)), to_list(outcome.warnings));
}

nb::tuple call_solve(const nb::dict& given) {
  Call call(given);
  auto offsets = from_numpy<std::int32_t>(entry(given, "indptr"));
  auto columns = from_numpy<std::int32_t>(entry(given, "indices"));
  auto values = from_numpy<double>(entry(given, "data"));
  const auto b = from_numpy<double>(entry(given, "b"));
  int width = 1;
  double tolerance = 0;
  read_entry(given, "width", width, "an integer");
  read_entry(given, "tolerance", tolerance, "a number");
  if (offsets.empty() || columns.size() != values.size() ||
      b.size() != (offsets.size() - 1) * width) {
    throw InputError("b must have a row for each row of the matrix");
  }
  const blocks::Csr matrix{offsets.size() - 1, values.size(), offsets.data(), columns.data(),
                           values.data()};
  std::vector<double> x(b.size());
  blocks::Outcome outcome;
  call.run([&] {
    outcome = blocks::solve(matrix, b.data(), x.data(), width, tolerance, call.execution());
  });
  return nb::make_tuple(to_numpy(std::move(x)), to_list(outcome.warnings));
}

}  // namespace

void bind_blocks(nb::module_& module) {
  module.def("neighbours", call_neighbours);
  module.def("normals", call_vector_block<blocks::normals>);
  module.def("sphere_map", call_vector_block<blocks::sphere_map>);
  module.def("laplacian", call_laplacian);
  module.def("solve", call_solve);
}

}  // namespace conformesh::python

#include <fmt/core.h>

#include "python/bindings/bindings.hpp"

namespace conformesh::python {
namespace {

template <class Element>
nb::object unless_empty(std::vector<Element> elements) {
  return elements.empty() ? nb::none() : to_numpy(std::move(elements));
}

Report report_from(const nb::dict& fields) {
  Report report;
  read_entry(fields, "domain", report.domain, "a string");
  read_entry(fields, "method", report.method, "a string");
  read_entry(fields, "components", report.components, "an integer");
  read_entry(fields, "genus", report.genus, "an integer");
  read_entry(fields, "boundary_loops", report.boundary_loops, "an integer");
  read_entry(fields, "mean_angle_error", report.quality.mean_angle_error, "a number");
  read_entry(fields, "folds", report.quality.folds, "an integer");
  read_entry(fields, "modulus", report.flat.modulus, "a number");
  read_entry(fields, "generators", report.handles.generators, "rows of four numbers");
  std::optional<std::array<double, 2>> tau;
  read_entry(fields, "tau", tau, "two numbers");
  if (tau) report.handles.tau = {(*tau)[0], (*tau)[1]};
  return report;
}

}  // namespace

Memory memory_of(int device_type) {
  switch (device_type) {
    case nb::device::cpu::value:
    case nb::device::cuda_host::value:
      return Memory::host;
    case nb::device::cuda::value:
    case nb::device::cuda_managed::value:
      return Memory::cuda;
    default:
      throw nb::type_error("an array must be in host or CUDA memory");
  }
}

PointsView view_of(const PointArray& points) {
  const bool single = points.dtype() == nb::dtype<float>();
  if (!single && points.dtype() != nb::dtype<double>()) {
    throw nb::type_error("points must be float32 or float64");
  }
  if (points.ndim() != 2 || points.shape(1) != 3) {
    throw nb::value_error("points must have the shape (n, 3)");
  }
  const std::size_t rows = points.shape(0);
  const std::int64_t stride = rows > 1 ? points.stride(0) : 3;
  if (stride < 3 || (rows > 0 && points.stride(1) != 1)) {
    throw nb::value_error("each point's x, y and z must be adjacent; pass a contiguous copy");
  }
  PointsView view;
  view.data = points.data();
  view.count = rows;
  view.stride = stride * points.itemsize();
  view.precision = single ? Precision::float32 : Precision::float64;
  view.memory = memory_of(points.device_type());
  return view;
}

nb::object entry(const nb::dict& fields, const char* key) {
  return fields.contains(key) ? nb::object(fields[key]) : nb::none();
}

void refuse_type(const char* key, const char* expected, nb::handle given) {
  throw nb::type_error(
      fmt::format("{} must be {}, not {:.60}", key, expected, nb::repr(given).c_str()).c_str());
}

nb::str to_text(const std::string& text) {
  return nb::steal<nb::str>(
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace"));
}

nb::list to_list(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(to_text(text));
  return list;
}

Options options_from(const nb::dict& fields, const Call& call) {
  Options options;
  options.execution = call.execution();
  std::string domain = "auto";
  read_entry(fields, "domain", domain, "a string");
  options.domain = parse_domain(domain);
  read_entry(fields, "method", options.method, "a string");
  read_entry(fields, "keep_outliers", options.keep_outliers, "True or False");
  read_entry(fields, "fill_holes", options.fill_holes, "True or False");
  read_entry(fields, "smooth", options.smooth, "True or False");
  read_entry(fields, "strict", options.strict, "True or False");
  read_entry(fields, "normals", options.normals, "True or False");
  read_entry(fields, "curvature", options.curvature, "True or False");
  read_entry(fields, "thin", options.thin, "a number");
  read_entry(fields, "genus", options.genus, "an integer");
  read_entry(fields, "weight", options.sphere.weight, "a string");
  read_entry(fields, "boundary", options.flat.boundary, "a sequence of rows");
  read_entry(fields, "corners", options.flat.corners, "a sequence of rows");
  read_entry(fields, "modulus", options.flat.modulus, "a number");
  read_entry(fields, "angle_range", options.flat.angle_range, "two numbers");
  read_entry(fields, "parts", options.flat.parts, "an integer");
  read_entry(fields, "tau", options.handles.tau, "a complex number");
  read_entry(fields, "generators", options.handles.generators, "rows of four numbers");
  read_entry(fields, "epsilon", options.lattice.epsilon, "a number");
  read_entry(fields, "cell", options.lattice.cell, "a number");
  return options;
}

nb::dict to_fields(Result result) {
  nb::dict fields;
  fields["report"] = to_text(to_json(result.report));
  fields["points"] = to_numpy(std::move(result.points));
  fields["source_index"] = to_numpy(std::move(result.source_index));
  fields["map"] = to_numpy(std::move(result.map));
  fields["faces"] = to_numpy<std::int32_t>(std::move(result.faces), result.face_size);
  fields["component"] = unless_empty(std::move(result.component));
  fields["normals"] = unless_empty(std::move(result.normals));
  fields["mean_curvature"] = unless_empty(std::move(result.mean_curvature));
  return fields;
}

Result result_from(const nb::dict& fields) {
  Result result;
  result.report = report_from(nb::cast<nb::dict>(entry(fields, "report")));
  result.points = points_from_numpy(entry(fields, "points"));
  result.source_index = from_numpy<std::int32_t>(entry(fields, "source_index"));
  result.map = points_from_numpy(entry(fields, "map"));
  result.faces = from_numpy<std::int32_t>(entry(fields, "faces"));
  read_entry(fields, "face_size", result.face_size, "an integer");
  result.component = from_numpy<std::int32_t>(entry(fields, "component"));
  result.normals = points_from_numpy(entry(fields, "normals"));
  result.mean_curvature = from_numpy<double>(entry(fields, "mean_curvature"));
  return result;
}

nb::list to_list(std::vector<Property> properties) {
  nb::list list;
  for (Property& property : properties) {
    list.append(nb::make_tuple(to_text(property.name), static_cast<int>(property.type),
                               to_numpy<std::uint8_t>(std::move(property.bytes), 1)));
  }
  return list;
}

std::vector<Property> properties_from(nb::handle list) {
  std::vector<Property> properties;
  for (const nb::handle item : list) {
    Property& property = properties.emplace_back();
    property.name = nb::cast<std::string>(item[0]);
    property.type = static_cast<ScalarType>(nb::cast<int>(item[1]));
    property.bytes = from_numpy<std::byte, std::uint8_t>(item[2]);
  }
  return properties;
}

}  // namespace conformesh::python

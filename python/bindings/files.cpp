#include "python/bindings/bindings.hpp"

namespace conformesh::python {
namespace {

nb::dict call_read_cloud(const nb::bytes& file, const nb::dict& options) {
  Call call(options);
  const std::string path = path_from(file);
  PointCloud cloud;
  call.run([&] { cloud = read_cloud(path, call.execution()); });

  nb::dict fields;
  fields["points"] = cloud.floats.empty() ? to_numpy<double>(std::move(cloud.doubles), 3)
                                          : to_numpy<float>(std::move(cloud.floats), 3);
  fields["properties"] = to_list(std::move(cloud.properties));
  fields["format"] = cloud.format;
  fields["warnings"] = to_list(cloud.warnings);
  return fields;
}

PointCloud cloud_from(const nb::dict& fields) {
  PointCloud cloud;
  const nb::object points = entry(fields, "points");
  if (view_of(nb::cast<PointArray>(points)).precision == Precision::float32) {
    cloud.floats = from_numpy<float>(points);
  } else {
    cloud.doubles = from_numpy<double>(points);
  }
  cloud.properties = properties_from(entry(fields, "properties"));
  return cloud;
}

nb::list call_write_result(const nb::bytes& file, const nb::dict& fields,
                           const std::optional<nb::dict>& input, const nb::list& extra, bool flat) {
  Call call{nb::dict()};
  const std::string path = path_from(file);
  const Result result = result_from(fields);
  const PointCloud cloud = input ? cloud_from(*input) : PointCloud();
  const WriteOptions options{input ? &cloud : nullptr, properties_from(extra), flat,
                             call.execution()};
  std::vector<std::string> warnings;
  call.run([&] { warnings = write_result(path, result, options); });
  return to_list(warnings);
}

nb::list call_write_cloud(const nb::bytes& file, const PointArray& points, const nb::list& list) {
  Call call{nb::dict()};
  const std::string path = path_from(file);
  const PointsView view = view_of(points);
  const std::vector<Property> properties = properties_from(list);
  std::vector<std::string> warnings;
  call.run([&] { warnings = write_cloud(path, view, properties, call.execution()); });
  return to_list(warnings);
}

}  // namespace

void bind_files(nb::module_& module) {
  module.def("read_cloud", call_read_cloud);
  module.def("write_result", call_write_result, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
             nb::arg());
  module.def("write_cloud", call_write_cloud);
  module.def("write_file", [](const nb::bytes& path, const nb::bytes& bytes) {
    write_file(path_from(path), {bytes.c_str(), bytes.size()});
  });
  module.def("read_rows", [](const nb::bytes& path, const PointArray& points) {
    return to_numpy(read_rows(path_from(path), view_of(points)));
  });
  module.def("read_positions", [](const nb::bytes& path, const PointArray& points) {
    return to_numpy(read_positions(path_from(path), view_of(points)));
  });
}

}  // namespace conformesh::python

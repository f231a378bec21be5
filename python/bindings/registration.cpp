#include "conformesh/registration.hpp"

#include "conformesh/beltrami.hpp"
#include "conformesh/distortion.hpp"
#include "conformesh/preview.hpp"
#include "python/bindings/bindings.hpp"

namespace conformesh::python {
namespace {

/// A LandmarkedCloud with the array that it borrows from.
struct HeldCloud {
  explicit HeldCloud(const nb::dict& fields)
      : array(nb::cast<PointArray>(entry(fields, "points"))) {
    cloud.points = view_of(array);
    cloud.landmarks = points_from_numpy(entry(fields, "landmarks"));
    cloud.corners = points_from_numpy(entry(fields, "corners"));
    read_entry(fields, "name", cloud.name, "a string");
  }

  PointArray array;
  LandmarkedCloud cloud;
};

RegistrationOptions registration_options_from(const nb::dict& fields, const Call& call) {
  RegistrationOptions options;
  options.execution = call.execution();
  read_entry(fields, "method", options.method, "a string");
  read_entry(fields, "gamma", options.gamma, "a number");
  return options;
}

nb::dict call_register(const nb::dict& source, const nb::dict& target, const nb::dict& given) {
  Call call(given);
  const RegistrationOptions options = registration_options_from(given, call);
  const HeldCloud from(source), to(target);
  Registration registration;
  call.run([&] { registration = register_clouds(from.cloud, to.cloud, options); });

  const nb::str report = to_text(to_json(registration));
  nb::dict fields = to_fields(std::move(registration.mesh));
  fields["report"] = report;
  fields["mu"] = to_numpy(std::move(registration.mu));
  fields["distance"] = registration.distance;
  fields["variance_mu"] = registration.variance_mu;
  fields["landmark_error"] = registration.landmark_error;
  return fields;
}

nb::bytes call_preview_registration(const nb::dict& fields, const PointArray& source) {
  Registration registration;
  registration.mesh = result_from(fields);
  registration.mu = from_numpy<double>(entry(fields, "mu"));
  read_entry(fields, "distance", registration.distance, "a number");
  read_entry(fields, "variance_mu", registration.variance_mu, "a number");
  read_entry(fields, "landmark_error", registration.landmark_error, "a number");
  const PointsView view = view_of(source);
  std::string png;
  Call(nb::dict()).run([&] { png = preview(registration, view); });
  return to_bytes(png);
}

nb::dict call_flatten(const nb::dict& cloud, const nb::dict& given) {
  Call call(given);
  const HeldCloud held(cloud);
  FlattenedCloud flat;
  call.run([&] { flat = flatten(held.cloud, call.execution()); });

  nb::dict fields;
  fields["name"] = to_text(flat.name);
  fields["points"] = to_numpy(std::move(flat.points));
  fields["source_index"] = to_numpy(std::move(flat.source_index));
  fields["map"] = to_numpy(std::move(flat.map));
  fields["boundary"] = to_numpy(std::move(flat.boundary));
  fields["landmarks"] = to_numpy(std::move(flat.landmarks));
  fields["modulus"] = flat.modulus;
  fields["normal"] = flat.normal;
  fields["bulge"] = flat.bulge;
  fields["warnings"] = to_list(flat.warnings);
  return fields;
}

FlattenedCloud flattened_from(const nb::dict& fields) {
  FlattenedCloud flat;
  read_entry(fields, "name", flat.name, "a string");
  flat.points = points_from_numpy(entry(fields, "points"));
  flat.source_index = from_numpy<std::int32_t>(entry(fields, "source_index"));
  flat.map = points_from_numpy(entry(fields, "map"));
  flat.boundary = from_numpy<std::int32_t>(entry(fields, "boundary"));
  flat.landmarks = from_numpy<std::int32_t>(entry(fields, "landmarks"));
  read_entry(fields, "modulus", flat.modulus, "a number");
  read_entry(fields, "normal", flat.normal, "three numbers");
  read_entry(fields, "bulge", flat.bulge, "a number");
  return flat;
}

nb::tuple call_shape_distance(const nb::dict& first, const nb::dict& second,
                              const nb::dict& given) {
  Call call(given);
  const RegistrationOptions options = registration_options_from(given, call);
  const FlattenedCloud a = flattened_from(first), b = flattened_from(second);
  ShapeDistance found;
  call.run([&] { found = shape_distance(a, b, options); });
  return nb::make_tuple(found.distance, to_list(found.warnings));
}

nb::dict table_fields(DistanceTable table) {
  nb::dict fields;
  fields["names"] = to_list(table.names);
  fields["labels"] = to_list(table.labels);
  fields["distances"] = to_numpy(std::move(table.distances));
  fields["mds"] = to_numpy(std::move(table.mds));
  fields["accuracy"] = table.accuracy;
  fields["failures"] = to_list(table.failures);
  fields["warnings"] = to_list(table.warnings);
  return fields;
}

DistanceTable table_from(const nb::dict& fields) {
  DistanceTable table;
  read_entry(fields, "names", table.names, "a list of strings");
  read_entry(fields, "labels", table.labels, "a list of strings");
  table.distances = from_numpy<double>(entry(fields, "distances"));
  table.mds = points_from_numpy(entry(fields, "mds"));
  read_entry(fields, "accuracy", table.accuracy, "a number");
  read_entry(fields, "failures", table.failures, "a list of strings");
  read_entry(fields, "warnings", table.warnings, "a list of strings");
  return table;
}

nb::dict call_summarise(const nb::dict& fields) {
  DistanceTable table = table_from(fields);
  Call(nb::dict()).run([&] { summarise(table); });
  return table_fields(std::move(table));
}

nb::dict call_distances(const nb::bytes& list, const nb::bytes& output, const nb::dict& given) {
  Call call(given);
  const RegistrationOptions options = registration_options_from(given, call);
  const std::string list_path = path_from(list), output_path = path_from(output);
  DistanceTable table;
  call.run([&] { table = distances(list_path, output_path, options); });
  return table_fields(std::move(table));
}

nb::object call_beltrami_coefficient(nb::handle points, nb::handle image, const nb::dict& given) {
  Call call(given);
  const auto from = from_numpy<Complex>(points), to = from_numpy<Complex>(image);
  std::vector<Complex> mu;
  call.run([&] { mu = beltrami_coefficient(from, to, call.execution()); });
  return to_numpy(std::move(mu));
}

nb::object call_point_beltrami(nb::handle points, nb::handle image, const nb::dict& given) {
  Call call(given);
  const std::vector<Point> from = points_from_numpy(points), to = points_from_numpy(image);
  std::vector<Complex> mu;
  call.run([&] { mu = point_beltrami(from, to, call.execution()); });
  return to_numpy(std::move(mu));
}

nb::dict call_solve_beltrami(const nb::dict& given) {
  Call call(given);
  BeltramiOptions options{call.execution()};
  read_entry(given, "rectangle", options.rectangle, "a complex number, width + i height");
  const auto points = from_numpy<Complex>(entry(given, "points"));
  const auto mu = from_numpy<Complex>(entry(given, "mu"));
  const auto rows = from_numpy<std::int32_t>(entry(given, "rows"));
  const auto targets = from_numpy<Complex>(entry(given, "targets"));
  std::vector<PlanarLandmark> landmarks(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) landmarks[i] = {rows[i], targets.at(i)};
  QuasiConformalMap found;
  call.run([&] { found = solve_beltrami(points, mu, landmarks, options); });

  nb::dict fields;
  fields["image"] = to_numpy(std::move(found.image));
  fields["faces"] = to_numpy<std::int32_t>(std::move(found.faces), 3);
  fields["folds"] = found.folds;
  return fields;
}

}  // namespace

void bind_registration(nb::module_& module) {
  module.def("register", call_register);
  module.def("preview_registration", call_preview_registration);
  module.def("flatten", call_flatten);
  module.def("shape_distance", call_shape_distance);
  module.def("summarise", call_summarise);
  module.def("distances", call_distances);
  module.def("preview_table",
             [](const nb::dict& table) { return to_bytes(preview(table_from(table))); });
  module.def("beltrami_coefficient", call_beltrami_coefficient);
  module.def("point_beltrami", call_point_beltrami);
  module.def("solve_beltrami", call_solve_beltrami);
}

}  // namespace conformesh::python

#include "conformesh/preview.hpp"
#include "conformesh/remesh.hpp"
#include "conformesh/sample.hpp"
#include "python/bindings/bindings.hpp"

namespace conformesh::python {
namespace {

template <Result (*job)(PointsView, const Options&)>
nb::dict call_mapping(const PointArray& points, const nb::dict& fields) {
  Call call(fields);
  const Options options = options_from(fields, call);
  const PointsView view = view_of(points);
  Result result;
  call.run([&] { result = job(view, options); });
  return to_fields(std::move(result));
}

nb::dict call_topology(const PointArray& points, const nb::dict& fields) {
  Call call(fields);
  const Options options = options_from(fields, call);
  const PointsView view = view_of(points);
  Topology found;
  call.run([&] { found = topology(view, options); });

  nb::list loops;
  for (auto& loop : found.boundary_loops) loops.append(to_numpy(std::move(loop)));
  nb::dict answer;
  answer["components"] = found.components;
  answer["genus"] = found.genus;
  answer["boundary_loops"] = loops;
  answer["warnings"] = to_list(found.warnings);
  return answer;
}

nb::dict remeshed_fields(Remeshed remeshed) {
  std::vector<std::array<std::int32_t, 3>> rows;
  std::vector<Point> weights;
  for (const Blend& blend : remeshed.blends) {
    rows.push_back(blend.rows);
    weights.push_back(blend.weights);
  }
  nb::dict fields = to_fields(std::move(remeshed.mesh));
  fields["rows"] = to_numpy<std::int32_t>(std::move(rows), 3);
  fields["weights"] = to_numpy(std::move(weights));
  return fields;
}

nb::list call_remesh(const PointArray& points, const nb::dict& fields) {
  Call call(fields);
  const Options options = options_from(fields, call);
  RemeshOptions grid;
  read_entry(fields, "quads", grid.quads, "an integer");
  read_entry(fields, "level", grid.level, "an integer");
  read_entry(fields, "all_levels", grid.all_levels, "True or False");
  read_entry(fields, "adaptive", grid.adaptive, "True or False");
  const PointsView view = view_of(points);
  std::vector<Remeshed> meshes;
  call.run([&] { meshes = remesh(view, grid, options); });

  nb::list list;
  for (Remeshed& remeshed : meshes) list.append(remeshed_fields(std::move(remeshed)));
  return list;
}

nb::list call_interpolate(const nb::list& properties, nb::handle rows, nb::handle weights) {
  const auto triples = from_numpy<std::array<std::int32_t, 3>, std::int32_t>(rows);
  const std::vector<Point> shares = points_from_numpy(weights);
  std::vector<Blend> blends(triples.size());
  for (std::size_t i = 0; i < blends.size(); ++i) blends[i] = {triples[i], shares.at(i)};
  return to_list(interpolate(properties_from(properties), blends));
}

nb::object call_sample(const std::string& shape, std::size_t count, std::uint64_t seed,
                       int subject) {
  std::vector<Point> points;
  Call(nb::dict()).run([&] { points = sample(parse_shape(shape), count, seed, subject); });
  return to_numpy(std::move(points));
}

nb::bytes call_preview(const nb::dict& fields, bool edges) {
  const Result result = result_from(fields);
  std::string png;
  Call(nb::dict()).run([&] {
    png = preview(result, edges ? Pattern::edges : Pattern::checkerboard);
  });
  return to_bytes(png);
}

}  // namespace

void bind_meshing(nb::module_& module) {
  module.def("mesh", call_mapping<mesh>);
  module.def("map", call_mapping<map>);
  module.def("topology", call_topology);
  module.def("remesh", call_remesh);
  module.def("interpolate", call_interpolate);
  module.def("sample", call_sample);
  module.def("face_landmarks", [](int subject) { return to_numpy(face_landmarks(subject)); });
  module.def("preview", call_preview);
}

}  // namespace conformesh::python

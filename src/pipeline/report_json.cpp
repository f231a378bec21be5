#include <nlohmann/json.hpp>

#include "conformesh/report.hpp"

namespace conformesh {

std::string to_json(const Report& report) {
  constexpr int kFormatVersion = 1;
  nlohmann::ordered_json json;
  const auto put = [&](const char* key, const auto& value) { json[key] = value; };
  const auto put_if_set = [&](const char* key, const auto& value) {
    if (value) json[key] = *value;
  };
  put("format_version", kFormatVersion);
  put("backend", report.backend);
  put("domain", report.domain);
  put("method", report.method);
  put("input_points", report.input_points);
  put("points", report.points);
  put("faces", report.faces);
  nlohmann::ordered_json& aside = json["set_aside"];
  aside["non_finite"] = report.set_aside.non_finite;
  aside["duplicates"] = report.set_aside.duplicates;
  aside["near_duplicates"] = report.set_aside.near_duplicates;
  aside["outliers"] = report.set_aside.outliers;
  aside["specks"] = report.set_aside.specks;
  aside["thinned"] = report.set_aside.thinned;
  aside["outside_boundary"] = report.set_aside.outside_boundary;
  put("components", report.components);
  put("genus", report.genus);
  put("boundary_loops", report.boundary_loops);
  put("noise", report.noise);

  const Quality& quality = report.quality;
  put("area", quality.area);
  put("delaunay_ratio", quality.delaunay_ratio);
  put("long_edges", quality.long_edges);
  put("mean_angle_error", quality.mean_angle_error);
  put("sd_angle_error", quality.sd_angle_error);
  put("mean_mu", quality.mean_mu);
  put("median_mu", quality.median_mu);
  put("folds", quality.folds);

  put("crowded_points", report.sphere.crowded_points);
  put_if_set("modulus", report.flat.modulus);
  put_if_set("overlaps", report.flat.overlaps);
  put_if_set("mean_point_mu", report.flat.mean_point_mu);
  put_if_set("chi_energy", report.flat.chi_energy);
  const HandleFigures& handles = report.handles;
  if (handles.tau) put("tau", std::vector{handles.tau->real(), handles.tau->imag()});
  if (!handles.generators.empty()) put("generators", handles.generators);
  if (!handles.geodesic_lengths.empty()) put("geodesic_lengths", handles.geodesic_lengths);
  put_if_set("energy_over_area", handles.energy_over_area);

  json["seconds"] = nlohmann::ordered_json::object();
  for (const StageTime& time : report.seconds) json["seconds"][time.stage] = time.seconds;
  put("warnings", report.warnings);
  return json.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

}  // namespace conformesh

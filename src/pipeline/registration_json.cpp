#include <nlohmann/json.hpp>

#include "conformesh/registration.hpp"

namespace conformesh {
namespace {

std::string json_text(const nlohmann::ordered_json& json) {
  return json.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

}  // namespace

std::string to_json(const Registration& registration) {
  auto json = nlohmann::ordered_json::parse(to_json(registration.mesh.report));
  // These measure a conformal map, which a registration is not.
  for (const char* key : {"area", "delaunay_ratio", "long_edges", "mean_angle_error",
                          "sd_angle_error", "median_mu", "crowded_points", "mean_mu", "folds"}) {
    json.erase(key);
  }
  json["distance"] = registration.distance;
  json["mean_mu"] = registration.mean_mu;
  json["variance_mu"] = registration.variance_mu;
  json["landmark_error"] = registration.landmark_error;
  json["folds"] = registration.folds;
  json["iterations"] = registration.iterations;
  return json_text(json);
}

std::string to_json(const DistanceTable& table) {
  nlohmann::ordered_json json;
  json["format_version"] = nlohmann::ordered_json::parse(to_json(Report{}))["format_version"];
  json["names"] = table.names;
  json["labels"] = table.labels;
  json["distances"] = nlohmann::ordered_json::array();
  const auto count = std::ssize(table.names);
  for (auto row = table.distances.begin(); count > 0 && table.distances.end() - row >= count;
       row += count) {
    json["distances"].push_back(std::vector<double>(row, row + count));
  }
  json["mds"] = table.mds;
  if (table.accuracy) json["accuracy"] = *table.accuracy;
  json["resumed_pairs"] = table.resumed_pairs;
  json["failures"] = table.failures;
  json["warnings"] = table.warnings;
  return json_text(json);
}

}  // namespace conformesh

#include "cli/json.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <nlohmann/json.hpp>

#include "conformesh/error.hpp"

namespace conformesh::cli {

using Json = nlohmann::ordered_json;

std::string to_json(const CloudInfo& info) {
  Json json;
  json["format"] = info.format;
  json["rows"] = info.rows;
  json["points"] = info.points;
  json["bbox_min"] = info.points > 0 ? Json(info.bbox_min) : Json();
  json["bbox_max"] = info.points > 0 ? Json(info.bbox_max) : Json();
  json["properties"] = info.properties;
  if (info.topology) {
    json["components"] = info.topology->components;
    json["genus"] = info.topology->genus;
    json["boundary_loops"] = info.topology->boundary_loops.size();
    json["boundary_rows"] = info.topology->boundary_loops;
  }
  json["warnings"] = info.warnings;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::vector<Generator> read_generators(const std::string& report_path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(report_path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) throw InputError(report_path + ": cannot be read: " + std::strerror(errno));
  const std::string none =
      report_path + ": holds no generators; give the --report of a surface of genus 2 or more";
  std::vector<Generator> generators;
  try {
    Json::parse(file.get()).at("generators").get_to(generators);
  } catch (const Json::exception&) {
    throw InputError(none);
  }
  if (generators.empty()) throw InputError(none);
  return generators;
}

}  // namespace conformesh::cli

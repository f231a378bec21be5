// The JSON that the command line itself reads and writes.
#pragma once

#include <optional>
#include <string>

#include "conformesh/mesh.hpp"

namespace conformesh::cli {

/// What `info` finds.
struct CloudInfo {
  std::string format;
  std::size_t rows = 0;
  std::size_t points = 0;  ///< The finite rows, which the box encloses.
  Point bbox_min{};
  Point bbox_max{};
  std::vector<std::string> properties;
  std::optional<Topology> topology;
  std::vector<std::string> warnings;
};

std::string to_json(const CloudInfo& info);

/// The generators in the report of a map to a hyperbolic surface.
std::vector<Generator> read_generators(const std::string& report_path);

}  // namespace conformesh::cli

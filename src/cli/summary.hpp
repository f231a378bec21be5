// The few lines that a command prints when it is done.
#pragma once

#include <string>

#include "conformesh/mesh.hpp"

namespace conformesh::cli {

/// Such as "1 face" or "20,000 faces".
std::string counted(std::size_t count, const std::string& noun);

/// One line of a summary, with its heading in a column of its own.
std::string summary_line(const std::string& heading, const std::string& text);

std::string describe_topology(int components, int genus, std::size_t boundary_loops);

/// The input, the surface, the map and its quality.
std::string describe_job(const std::string& input, const Report& report);

std::string describe_output(const std::string& path, const Result& result);

}  // namespace conformesh::cli
